"""Taking over a campaign from a table, and adding seals aged in store."""

ENGLISH = {
    "join.constant-only": (
        "Only a campaign in ovens at constant temperatures can take in a table. `sealbench analyse` reads any."
    ),
    "join.several-materials": (
        "{path}: has several materials or lots ({names}), and the plan has one. Give the plan a [materials.NAME] for "
        "each, or keep only one in the table."
    ),
    "join.which-material": (
        "{place}: has the material {name}, which does not say which of the plan's it is: {names}. Use those names in a "
        "column headed Material, or their `compound` and `lot` under Material and Lot."
    ),
    "join.other-unit": (
        '{place}: is in {written}, and the plan has {name} in {unit}. If that is the same, add --unit "{name}={unit}". '
        "If not, convert the column."
    ),
    "join.no-property": (
        "{path}: has no {name}, which the plan measures. Its columns are {headers}. Head a column with that name, or "
        "take the property out of the plan."
    ),
    "join.needs-raw-values": (
        "{path}: has results, but not the {name} as it was measured, in {unit}. Later inspections are compared with "
        "each specimen's original {name}, so add those columns."
    ),
    "join.other-spacer": (
        "{place}: has a spacer of {spacer_mm:g} mm, and the plan's is {planned_mm:g} mm. Correct `spacer` in the plan, "
        "or set `own_spacers = true` under [specimens]."
    ),
    "join.original-without-group": (
        "{place}: nothing says which group this new specimen belongs to. Give its row the group's name or temperature."
    ),
    "join.which-group": (
        "{place}: could belong to any of the groups {groups}. Add a column Group, with the plan's names."
    ),
    "join.group-at": "{group} at {condition}",
    "join.no-such-group": (
        "{place}: aged at {celsius:g} °C, which fits none of these groups of the plan: {groups}. Correct the table or "
        "the plan. For seals that aged in store, add --in-store."
    ),
    "join.specimen-not-named": (
        "{place}: names no specimen. The same specimens are measured again, so add a column Specimen that tells them "
        "apart."
    ),
    "join.other-number": (
        "{path}: group {group} has {count} specimen of {material} at an inspection, and the plan has {planned}. Give "
        "that group `specimens = {count}` in the plan, or correct the table.",
        "{path}: group {group} has {count} specimens of {material} at an inspection, and the plan has {planned}. Give "
        "that group `specimens = {count}` in the plan, or correct the table.",
    ),
    "join.too-few-batches": (
        "{path}: group {group} needs specimens for {least} inspections, counting those that are done. Give it "
        "`batches = {least}` in the plan, or correct its inspections there."
    ),
    "join.too-many-times": "{path}: group {group} would have {least} inspections, which is too many. Check its times.",
    "join.label-is-anothers": (
        "{path}: {label} in group {group} is the plan's name for another specimen, so the two would be mixed up. Use "
        "the plan's names for all of the group's specimens, or for none."
    ),
    "join.no-original": "{place}: this specimen has no original {name}. Add a row for it, at time 0.",
    "join.still-in-the-oven": "read also in {rows}, whose specimens have not been tested",
    "join.no-original-of-those-to-come": (
        "{path}: group {group} lacks the original {name} of specimens that are still to be tested, such as {specimen}. "
        "Add a row for each, or take their inspections out of the plan."
    ),
    "join.no-unaged": (
        "{path}: has no unaged {name} of {material}, which its limit is judged by. Add those rows, at time 0."
    ),
    "join.impossible-value": "{place}: {why}. Correct the table, or the plan.",
    "join.aged-not-in-table": "--aged: {file} has no readings of group {group}, so that one starts anew. Leave it out.",
    "join.group-has-begun": (
        "Group {group} has begun in this campaign, so it cannot be taken over. Leave it out of the table, or undo what "
        "has been done to it: `sealbench amend history` lists that."
    ),
    "join.needs-aged": (
        'Group {groups} is still to be inspected. Say how long it has aged by now, such as --aged "{first}=23 d".',
        "Groups {groups:and} are still to be inspected. Say how long each has aged by now, such as --aged "
        '"{first}=23 d"; or --aged "23 d" if all have aged alike.',
    ),
    "join.aged-too-little": (
        "--aged: group {group} cannot have aged {aged:exact}, since the table has it inspected at {last:exact}."
    ),
    "join.not-its-turn": (
        'Group {group} cannot be in chamber "{chamber}", since by the plan group {other} has it first. Correct the '
        "chambers or the order of the groups in the plan."
    ),
    "join.no-stored-property": "{path}: has none of the plan's properties ({names}). Its columns are {headers}.",
    "join.no-store": (
        "{place}: {celsius:g} °C is too warm for a store, which is at most {most:g} °C. For groups that aged in an "
        "oven, leave out --in-store."
    ),
    "join.stored-without-original": (
        "{place}: this seal has no original {name}, which its limit is judged by. Name each seal, and add its value "
        "at time 0."
    ),
    "join.stored-twice": "{place}: is in the campaign already, from {earlier}. Import only the new rows.",
    "join.too-many-stored": "{file}: a campaign takes at most {most:,} readings of stored seals. Import fewer.",
    "join.after-the-plan": (
        "{place}: has group {group} inspected at {age}, though its plan ends at {planned}. Correct the time, or add "
        "that inspection to the plan."
    ),
    "join.aged-beyond-the-plan": (
        "Group {group} was said to have aged {aged} at its import, long past its last inspection."
    ),
    "join.original-changes": (
        "{place}: has {value:g} for an original value or a spacer that another row of this specimen gives as "
        "{first:g}. Correct one of them, or the specimen's label."
    ),
    "join.suspect": "{place}: {why}",
    "join.more-points": "this specimen has {count} readings at one time, where {usual} is usual. Is one another's?",
    "join.more-suspect": (
        "{count} more imported value of group {group} is suspect.",
        "{count} more imported values of group {group} are suspect.",
    ),
    "join.plans-spacer": "the plan's, {spacer_mm:g} mm",
    "join.unlike-spacer": "Some seals from store were on another spacer than the plan's {planned_mm:g} mm.",
}
