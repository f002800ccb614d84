"""Several materials in one campaign."""

ENGLISH = {
    "design.inseparable": "{why}. The example damp-heat shows chambers that can separate the two",
    "design.inseparable-for": ("for {material}, {why}. The example damp-heat shows chambers that can separate the two"),
    "materials.unlike-compounds": (
        "Unlike compounds share the air of {chambers:and}. Sulphur, antioxidants, peroxides and plasticisers can pass "
        "from one to another and change how it ages. Give them closed cells, or ovens of their own, if that may matter."
    ),
    "materials.lots-unlike-limits": "The lots have different limits, so they are not pooled, and {lot} governs.",
    "materials.lots-other-method": "Lots are tested for pooling only by the method mixed, so {lot} governs.",
    "materials.advice-for": "For {material}, the least favourable material: {advice}",
    "materials.no-advice-for-design": (
        "its error rate is known only for set and force on specimens that are measured again and again, in dry heat"
    ),
    "materials.groups-take-turns": (
        'The groups {groups:and} take turns in chamber "{chamber}", though they have one condition. To age them side '
        "by side, put format = 2 at the top of the plan."
    ),
    "materials.too-few-temperatures": (
        "A life takes three temperatures. The plan has fewer for {materials:and}, so it will give none there."
    ),
    "materials.unlike-limits": "Their limits differ, so this compares more than their rubber.",
    "materials.unlike-squeeze": "Their squeezes differ, so this compares more than their rubber.",
}
