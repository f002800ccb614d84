"""The words that labs put above their columns, in English, Chinese, German and French.

Patterns match folded text (lower case, no accents); those for names match it with the words run together.
"""

import re
from enum import StrEnum


class Role(StrEnum):
    """What a column holds. The values are those that `--column` takes."""

    TEMPERATURE = "temperature"
    LOW = "low"
    PERIOD = "period"
    TIME = "time"
    DURATION = "duration"
    CYCLES = "cycles"
    INTERVAL = "interval"  # the time since the reading before
    DATE = "date"
    DATE_IN = "date-in"
    DATE_OUT = "date-out"
    SEASON = "season"
    SPECIMEN = "specimen"
    POINT = "point"
    GROUP = "group"
    MATERIAL = "material"  # or anything else that must not be pooled
    LOT = "lot"
    HUMIDITY = "humidity"
    SET = "set"
    RETENTION = "retention"
    FORCE_RETENTION = "force-retention"
    THICKNESS = "thickness"
    FORCE = "force"
    FIRST_THICKNESS = "baseline-thickness"
    FIRST_FORCE = "baseline-force"
    SPACER = "spacer"
    LIFE = "life"
    CLIMATE = "climate"  # the temperature of a room or store, which is not that of an oven
    IGNORED = "ignore"


MEASURES = (Role.SET, Role.RETENTION, Role.THICKNESS, Role.FORCE_RETENTION, Role.FORCE)

_SET = (
    "(?:permanent)?(?:compression|compressive|comp)?set|(?:compression|compressive)?permanent(?:set|deformation)"
    "|cs|cset|ε|(?:压缩)?永久变形|压变|druckverformungsrest|dvr|deformationremanente(?:(?:apres|ala|en)compression)?|drc"
)
CHANGE = "change|delta|δ|increase|gain|rise|变化|增"
KEPT = "retention|retained|remaining|保留|保持"
LOST = "loss|relaxation|decay|损失|松弛"
_FORCE = (
    "(?:sealing|seal|contact|compression|compressive|reaction|counter)?(?:force|load)|(?:密封|压缩|接触|回弹|反弹?)?力"
    "|(?:dicht|druck)?kraft"
)
_LOAD = f"{_FORCE}|(?:compressive|compression)?stress|(?:压缩)?应力"
_THICKNESS = (
    "(?:recovered|final|specimen|sample|o?ring|seal)?(?:thickness|thick|height)"
    "|(?:试样)?(?:恢复后?|压缩后|后)?(?:厚度|高度)|dicke|hohe|epaisseur|hauteur"
)
_FIRST = "initiale?|original|baseline|before|unaged|初始|原始|(?:压缩)?前|ausgangs|anfangs"
_ID = "(?:id|no|nr|number|name|label|code|编号|号|名称)?"
_TAG = f"(?:{_ID}|[a-z])"
LIFE_WORDS = "(?:pseudo)?(?:failure)?(?:lifetime|life|lives)|timetofailure|failuretime|伪?(?:失效)?寿命|失效时间"

# Each must match a header's whole name, so that "set SD" and "room temperature" are not taken for the real thing.
_NAMES = {
    Role.TEMPERATURE: "(?:set|setpoint|nominal|high|hot|max|maximum|upper|pruf|alterungs|ofen)?(?:temperature?|temp)"
    "(?:high|max)?|celsius|fahrenheit|setpoint|high|hot|tmax|thigh|(?:最高|高温|设定)?温度|高温",
    Role.CLIMATE: "(?:air|storage|ambient|room|lab|warehouse)(?:temperature|temp)?"
    "|(?:贮存|储存|环境|库房|仓库)温度|[气室]温",
    Role.LOW: "(?:low|cold|lower)(?:temperature|temp)?|(?:min|minimum)(?:temperature|temp)|(?:temperature|temp|t)"
    "(?:low|min)|(?:最低|低温)温度|低温",
    Role.PERIOD: "cycle(?:time|period|length|duration)|循环周期",
    Role.TIME: "time|age|elapsed(?:time)?|时间|(?:pruf|lager|lagerungs|alterungs)?zeit|temps",
    Role.DURATION: "duration|period|length|持续时间|时长|周期|(?:pruf|lager|lagerungs|alterungs)?dauer|duree",
    Role.CYCLES: "(?:number|no|n)?cycles?(?:count|number)?|循环(?:次数|数)",
    Role.DATE: "date(?:time)?|timestamp|日期(?:时间)?|(?:记录|采集)时间|datum",
    Role.SEASON: "season|month|quarter|季节|月份?|jahreszeit|monat|saison|mois",
    Role.SPECIMEN: f"(?:specimen|sample|unit|o?ring|piece|replicate|rep|试样|样品|试件|样本|样件){_TAG}"
    f"|(?:seal|button|dumbbell|serial|trial|jig|probe|probekorper|prufkorper|eprouvette|echantillon){_TAG}|id|编号",
    Role.POINT: f"(?:measuring|measurement)?(?:point|position|pt|测量?点|点位?|位置){_TAG}",
    Role.GROUP: f"(?:group|condition|(?:test|age?ing)?(?:oven|chamber)|组别?|工况|烘箱){_ID}",
    Role.MATERIAL: "(?:material|compound|rubber|polymer|elastomer|medium|fluid|property|quantity|材料|材质|胶料|介质"
    f"|werkstoff|mischung|materiau){_ID}",
    Role.LOT: f"(?:production|material|compound)?(?:lot|batch|charge|批次?|批号){_ID}",
    Role.HUMIDITY: "(?:set|nominal)?(?:(?:relative|rel)?(?:humidity|humid|hum)(?:rh)?|rh|(?:相对)?湿度"
    "|(?:relative|rel)?(?:luft)?feuchte|(?:luft)?feuchtigkeit|humidite(?:relative)?)",
    Role.SET: _SET,
    Role.RETENTION: f"(?:{_SET}|性能)?(?:{KEPT})|(?:{KEPT})(?:{_SET})",
    Role.FORCE_RETENTION: f"(?:{_LOAD})(?:{KEPT})|(?:{KEPT}|relative)(?:{_LOAD})",
    Role.THICKNESS: _THICKNESS,
    Role.FORCE: _FORCE,
    Role.FIRST_THICKNESS: f"(?:试样)?(?:{_FIRST})(?:{_THICKNESS})|(?:{_THICKNESS})(?:{_FIRST})",
    Role.FIRST_FORCE: f"(?:{_FIRST})(?:{_FORCE})|(?:{_FORCE})(?:{_FIRST})",
    Role.SPACER: f"(?:spacer|限制器|限位器)(?:{_THICKNESS})?",
    Role.LIFE: f".*(?:{LIFE_WORDS}).*",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _NAMES.items()}

FILLER = re.compile(
    "age?ing|aged|exposure|test|oven|chamber|mean|average|avg|measured|value|values|reading|result|rate|ratio|of|at|in"
    "|after|the|deg|degrees|不同温度下|下的|的|加速|热空气|热氧?|老化|试验|实验|烘箱|平均值?|均值|实测|测量值|数?值|率|量$"
    "|ave|mittelwert|de|vieillissement|moyenne"
)
STANDARD = re.compile(r"\b(?:(?:din|iso|astm|gb/t|gb|gjb|jis) ?)+[a-z]? ?\d[\d.-]*(?: ?(?:method )?[ab]\b)?")
AVERAGE = re.compile(r"\b(?:mean|average|avg|ave|mittelwert|moyenne)\b|平均|均值")
STATISTIC = re.compile(
    r"\b(?:sd|s\.d|std|stdev|dev|deviation|se|error|cv|median|max|maximum|minimum|range|count|sum|total|subtotal|totals"
    r"|fit|fitted|predicted|limit|standardabweichung|summe)\b|标准差|中位数|中值|极差|偏差|合计|总计|小计|拟合|预测"
)
STATISTIC_LETTERS = ("n", "s", "σ", "x")
SUMMARY = re.compile(
    f"(?:(?:{AVERAGE.pattern}|{STATISTIC.pattern}|standard|min|value|值|[ø⌀]|x̄|year|annual|全年)[ .:：]*)+"
    r"(?:\(?n ?= ?\d+\)?|of \d+)?"
)
BASELINE = re.compile(
    "baseline|initial|unaged|original|before(?: age?ing)?|as received|初始值?|原始值?|未老化|老化前"
    "|ungealtert|ausgangswert"
)
UNAGED = re.compile("un-?aged|未老化|ungealtert")
ROOM = re.compile(r"r\.?t\.?|(?:room|ambient)(?: temp(?:erature|\.)?)?|raumtemperatur|室温|常温")
# A title with one of these speaks of some temperature other than the oven's.
NOT_AGEING = re.compile(r"(?:room|ambient|measur|recover|cool|室温|测量|恢复|冷却)(?!.*(?:age?ing|aged|oven|老化))")
# A time with one of these in its header is a function of the age, or some other time.
NOT_AN_AGE = re.compile(r"[√^]|\b(?:sqrt|log|log10|lg|ln|rest|resting|recovery|cooling)\b|恢复|冷却")
REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments", "备注", "bemerkung", "remarque")
INVALID = re.compile("invalid|exclude|outlier|reject|discard|do not use|作废|剔除|无效|异常|ungültig", re.IGNORECASE)
# Where a title names the quantity. The longer names come first, because they contain the shorter.
TITLE_QUANTITIES = re.compile(
    "|".join(
        f"(?P<{role.name}>{pattern})"
        for role, pattern in {
            Role.FORCE_RETENTION: r"force retention|retained force|力保[留持]率",
            Role.RETENTION: r"(?:compression )?set retention|retention of (?:compression )?set|\bretention\b"
            r"|(?:永久变形率?)?保[留持]率",
            Role.SET: r"(?:compression|permanent)[ -]set|^set\b(?! ?(?:\d|point|up))|\bset[ ,(\[/]+%|永久变形"
            r"|druckverformungsrest|\bdvr\b|deformation remanente|\bdrc\b",
            Role.THICKNESS: r"(?:thickness|\bheight|厚度|高度)(?! gauge|[ :=]*(?:\(\w+\) ?)?\d)",
            Role.FORCE: r"\bforce\b(?! (?:gauge|loss|decay|relaxation))|(?:密封|压缩|接触)力",
        }.items()
    )
)


def role_named(name: str) -> Role | None:
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(name)), None)
