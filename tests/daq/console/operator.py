"""An operator who types lines into the conversation that both consoles share."""

from contextlib import closing

from daq.faces.console.session import Session
from daq.services.inspection.recorder import InspectionRecorder


class Operator:
    def __init__(self, stage, stack, name="Ana"):
        self.session = Session(stack.enter_context(closing(InspectionRecorder(stage.campaign, name))))

    def types(self, *lines):
        """Gives the last reply."""
        for line in lines:
            self.session.advance()
            reply = self.session.handle_input(line)
        return reply and reply.text

    @property
    def prompt(self):
        return self.session.advance().prompt

    @property
    def point(self):
        return self.prompt.specimen, self.prompt.point

    @property
    def instruction(self):
        return self.session.advance().question.text
