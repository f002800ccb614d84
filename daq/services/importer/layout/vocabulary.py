"""The words that labs put above their columns, in English, Chinese, Japanese, German and French.

Patterns match folded text (lower case, no accents); those for names match it with the words run together.
"""

import re
from enum import StrEnum, auto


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
    READING = "reading"  # more of what its neighbours hold
    CLIMATE = "climate"  # the temperature of a room or store, which is not that of an oven
    IGNORED = "ignore"


class Statistic(StrEnum):
    """What a summary is. The first two stand in for readings where a table has none."""

    MEAN = auto()
    MEDIAN = auto()
    OTHER = auto()


MEASURES = (Role.SET, Role.RETENTION, Role.THICKNESS, Role.FORCE_RETENTION, Role.FORCE)
COMPANIONS = (Role.FIRST_THICKNESS, Role.FIRST_FORCE, Role.SPACER)  # what raw readings are set against

_SET = (
    "(?:permanent)?(?:compression|compressive|comp)?set|(?:compression|compressive)?permanent(?:set|deformation)"
    "|cs|cset|ε|(?:压缩)?永久变形|压变|druckverformungsrest|dvr|deformationremanente(?:(?:apres|ala|en)compression)?|drc"
    "|(?:压缩)?永久(?:ひずみ|歪み?)"
)
NO_AGE_METER = re.compile("meter|counter|clock|zahler")  # an oven's running hours
CHANGE = "change|delta|δ|increase|gain|rise|变化|增"
KEPT = "retention|retained|remaining|保留|保持"
LOST = "loss|relaxation|decay|损失|松弛|缓和|衰减|verlust"
_FORCE = (
    "(?:sealing|seal|contact|compression|compressive|reaction|counter)?(?:force|load)|(?:密封|压缩|接触|回弹|反弹?)?力"
    "|(?:dicht|druck)?kraft|荷重|シール力"
)
_LOAD = f"{_FORCE}|(?:compressive|compression)?stress|(?:压缩)?应力|(?:druck)?spannungs?|contrainte"
# The share of the force that has gone. A limit on it by its own name is one on a loss, so it is no role.
LOST_FORCE = re.compile(
    f"(?:{_LOAD})(?:{LOST}|drop|change|abfall|abnahme)|(?:{LOST}|drop|change|perte)(?:la)?(?:{_LOAD})"
    "|(?:compression|compressive)?relaxation|csr"
)
_THICKNESS = (
    "(?:recovered|final|specimen|sample|o?ring|seal)?(?:thickness|thick|height)"
    "|(?:试样)?(?:恢复后?|压缩后|后)?(?:厚度|高度|厚さ|高さ)|(?:end|proben)?(?:dicke|hohe)"
    "|(?:epaisseur|hauteur)(?:finale|apres)?|(?:thickness|height)recover(?:y|ed)"
    "|(?:dicke|hohe)nach(?:her|entspannung|lagerung)?"
)
FIRST = "initiale?|original|baseline|before|unaged|初始|原始|(?:压缩)?前|ausgangs|anfangs|初期|元|vor(?:her)?|avant"
_ID = "(?:id|no|nr|number|name|label|code|type|grade|编号|番号|号|名称|名)?"
_TAG = f"(?:{_ID}|[a-z])"
LIFE_WORDS = "(?:pseudo)?(?:failure)?(?:lifetime|life|lives)|timetofailure|failuretime|伪?(?:失效)?寿命|失效时间"

# Each must match a header's whole name, so that "set SD" and "room temperature" are not taken for the real thing.
_NAMES = {
    Role.TEMPERATURE: "(?:set|setpoint|nominal|high|hot|max|maximum|upper|pruf|alterungs|ofen|lager)?"
    "(?:temperature?|temp)(?:dessai)?"
    "(?:high|max)?|celsius|fahrenheit|setpoint|high|hot|tmax|thigh|(?:最高|高温|设定)?温度|高温",
    Role.CLIMATE: "(?:air|storage|ambient|room|lab|warehouse)(?:temperature|temp)?"
    "|(?:贮存|储存|环境|库房|仓库)温度|[气室]温|raumtemperatur|temperatureambiante",
    Role.LOW: "(?:low|cold|lower)(?:temperature|temp)?|(?:min|minimum)(?:temperature|temp)|(?:temperature|temp|t)"
    "(?:low|min)|(?:最低|低温)温度|低温",
    Role.PERIOD: "cycle(?:time|period|length|duration)|循环周期",
    Role.TIME: "(?:total|cumulative|accumulated|elapsed)?(?:time|age)|elapsed|exposure|(?:累计|累積|总|経过|经过)?时间"
    "|(?:pruf|lager|lagerungs|alterungs|gesamt)?zeit|temps(?:cumule|total)?",
    Role.INTERVAL: "(?:time)?(?:interval|increment)|timestep|(?:时间)?间隔|intervall|intervalle",
    Role.DURATION: "duration|period|length|持续时间|时长|周期|期间|(?:pruf|lager|lagerungs|alterungs)?dauer|duree",
    Role.CYCLES: "(?:number|no|n)?cycles?(?:count|number)?|循环(?:次数|数)",
    Role.DATE: "date(?:time)?|timestamp|日期(?:时间)?|(?:记录|采集)时间|datum",
    Role.SEASON: "season|month|quarter|季节|月份?|jahreszeit|monat|saison|mois",
    Role.SPECIMEN: f"(?:specimen|sample|unit|o?ring|piece|replicate|rep|试样|样品|试件|试料|样本|样件|片){_TAG}"
    f"|(?:seal|coupon|button|dumbbell|serial|trial|proben?|probekorper|prufkorper|eprouvette|echantillon){_TAG}|id|编号",
    Role.POINT: f"(?:measuring|measurement)?(?:point|position|pos|pt|mp|messpunkt|测[量定]?点|点位?|位置){_TAG}",
    Role.GROUP: f"(?:group|condition|(?:test|age?ing)?(?:oven|chamber)|组别?|工况|条件|烘箱|bedingung){_ID}",
    Role.MATERIAL: "(?:material|compound|rubber|polymer|elastomer|formulation|medium|fluid"
    "|材料|材质|材質|胶料|配方|介质|媒体"
    f"|werkstoff|mischung|rezeptur|materiau|melange|milieu){_ID}",
    Role.LOT: f"(?:production|material|compound)?(?:lot|batch|charge|批次?|批号|ロット){_ID}",
    Role.HUMIDITY: "(?:set|nominal)?(?:(?:relative|rel)?(?:humidity|humid|hum)(?:rh)?|rh|(?:相对)?湿度"
    "|(?:relative|rel)?(?:luft)?feuchte|(?:luft)?feuchtigkeit|humidite(?:relative)?)",
    Role.SET: _SET,
    Role.RETENTION: f"(?:{_SET}|性能)?(?:{KEPT})|(?:{KEPT})(?:{_SET})|(?:elastic)?recovery|ruckstellung",
    Role.FORCE_RETENTION: f"(?:{_LOAD})(?:{KEPT})|(?:{KEPT}|relative|residual|rest)(?:{_LOAD})|forceresiduelle",
    Role.THICKNESS: _THICKNESS,
    Role.FORCE: _FORCE,
    Role.FIRST_THICKNESS: f"(?:试样)?(?:{FIRST})(?:{_THICKNESS})|(?:{_THICKNESS})(?:{FIRST})",
    Role.FIRST_FORCE: f"(?:{FIRST})(?:{_FORCE})|(?:{_FORCE})(?:{FIRST})",
    Role.SPACER: f"(?:spacer|shim|限制器|限位器|スペーサー?|distanzstuck|abstandshalter|cale)(?:{_THICKNESS})?"
    f"|(?:compressed|squeezed|clamped|deflected|压缩时?)(?:{_THICKNESS})|(?:{_THICKNESS})(?:compressed|cale|spacer)",
    Role.LIFE: f".*(?:{LIFE_WORDS}).*",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _NAMES.items()}

FILLER = re.compile(
    "age?ing|aged|exposure|test|oven|chamber|mean|average|avg|measured|value|values|reading|result|rate|ratio|of|at|in"
    "|after|the|deg|degrees|不同温度下|下的|的|加速|热空气|热氧?|老化|试验|实验|烘箱|平均值?|均值|实测|测量值|数?值|率|量$"
    "|ave|mittelwert|mittel|mw|moy|de|vieillissement|moyenne|median|中位数|の|alterung|wert|valeur|messwert|结果"
)
STANDARD = re.compile(r"\b(?:(?:din|iso|astm|gb/t|gb|gjb|jis) ?)+[a-z]? ?\d[\d.-]*(?: ?(?:method )?[ab]\b)?")
AVERAGE = re.compile(r"\b(?:mean|average|avg|ave|mittelwert|mittel|mw|moyenne|moy)\b|平均|均值")
MEDIAN = re.compile(r"\bmediane?\b|中位数|中值|中央值")
STATISTIC = re.compile(
    r"\b(?:sd|s\.d|st\.? ?dev|std|stdev|stddev|stdv|dev|deviation|se|sem|error|cv|cov|rsd|variance"
    r"|max|maximum|minimum|range|count"
    r"|sum|total|subtotal|totals|fit|fitted|predicted|limit|spec|specification|requirement|tolerance|uncertainty"
    r"|standardabweichung|stabw|summe|spannweite|grenzwert|ecart[ -]type|etendue|limite|exigence|anzahl|soll|vk)\b"
    r"|\b(?:scatter|spread|streuung|worst|best|hi|lo|[ul][cs]l|target|calc|calculated|model|trend)\b|ばらつき"
    r"|标准偏?差|极差|偏差|变异系数|合计|总计|小计|拟合|预测|最大|最小|限值|指标|规格|技术要求|数量|变动係数|变動係数|範囲"
)
STATISTIC_LETTERS = ("n", "s", "σ")
_MEAN_SIGNS = "[ø⌀]"
_SUMMARY_WORD = f"(?:{AVERAGE.pattern}|{MEDIAN.pattern}|{STATISTIC.pattern}|{_MEAN_SIGNS}|min|±|\\+/-)"
# A label that names a statistic and nothing else.
SUMMARY = re.compile(
    rf"(?:(?:standard|upper|lower|overall|rel\.?) )?{_SUMMARY_WORD}(?:[ .:：/±()%]|{_SUMMARY_WORD}|value|值)*+"
    r"(?:mm\)?|n ?= ?\d+\)?|of \d+)?"
)
MEAN_SIGN = re.compile(_MEAN_SIGNS)
WHOLE_YEAR = re.compile("year|annual(?: mean| average)?|全年")
# Measured properties other than set and force. A column or title with one of these holds something else.
OTHER_PROPERTY = re.compile(
    "hardness|durometer|shore|irhd|tensile|strength|elongation|modulus|mass|weight|volume|swell|density|tear|diameter|rebound"
    "|硬[度さ]|强度|強[さ度]|引張|伸[长び]|模量|质量|質量|重量|体[积積]|密度|直径"
    "|harte|festigkeit|dehnung|gewicht|quellung|durete|allongement|traction"
)
QUANTITY_HEADER = re.compile("property|quantity|parameter|item|性能|项目|項目|eigenschaft|propriete")
NUMBERING = re.compile(r"|no|nr|n|nro|number|num|idx|index|row|序号|号|番号|lfdnr")
# Who measured, where, and with what. These are not meant to matter.
INCIDENTAL = re.compile(
    "operator|technician|inspector|tester|(?:ed|^)by$|initials|gauge|instrument|操作|员|担当|测定者|prufer"
    "|bediener|operateur"
)
# What holds a specimen, and so may be all that names it.
FIXTURE = re.compile("jig|fixture|clamp|rack|shelf|tray|夹具|治具|vorrichtung|montage")
# Differences that make another test.
FACTOR = re.compile(
    r"medium|fluid|environment|atmosphere|squeeze|deflection|^compression(?: \d|$)|strain|\bcur(?:e|ed|ing)\b"
    "|supplier|variant|treatment|介质|媒体|压缩率|硫化|加硫|供应商|厂家"
    "|verpressung|vernetzung|milieu|taux de compression|vulcanisation"
)
RECOVERY = re.compile(
    r"\b(?:recovery|recovered|rest|resting|cooling|erholzeit|repos)\b|measured after|恢复|回复|回復|放置|冷却"
)
# A specimen that is gone may have been the worst, so these are not passed over in silence.
DESTROYED = re.compile(
    "broken?|lost|damaged|destroyed|cracked|torn|损坏|破损|破損|丢失|断裂|defekt|gerissen|casse|perdu"
)
POLYMER = re.compile(
    r"(?<![a-z])(?:h?x?nbr|ff?km|fpm|epdm|[fp]?v?mq|sbr|[bc]?iir|acm|aem|csm|ptfe|tpu|nitrile|silicone|viton|neoprene"
    r"|butyl)(?:[- ]?\d+[a-z]?(?![\d.,%]| %))?(?![a-z])"
    r"|(?:氢化)?丁腈(?:橡胶)?|氟?硅橡胶|氟橡胶|三元乙丙(?:橡胶)?|氯丁(?:橡胶)?"
)
_NAME = r"(?: ?(?:no|nr|id)\b\.?)?(?: ?[:=] ?(?P<free>[^,;()]+)|[ #-]*(?P<code>[a-z]*\d[\w/.-]*|(?<![a-z])[a-z]\b))"
# A word with the name that it introduces, as in "Compound B" or "lot: 2407".
NAMINGS = {
    Role.MATERIAL: re.compile(rf"(?:\b(?:material|compound|formulation|werkstoff|mischung)|材料|胶料|配方){_NAME}"),
    Role.LOT: re.compile(rf"(?:\b(?:lot|batch|charge)|批[次号]|ロット){_NAME}"),
}
BASELINE = re.compile(
    "baseline|initial|unaged|original|before(?: age?ing)?|as (?:received|mou?lded)|初始值?|原始值?|未老化|老化前"
    "|ungealtert|ausgangswert|初期值?|常態|non vieilli|virgin|anlieferung(?:szustand)?"
)
UNAGED = re.compile("un-?aged|未老化|ungealtert")
ROOM = re.compile(r"r\.?t\.?|(?:room|ambient)(?: temp(?:erature|\.)?)?|raumtemperatur|室温|常温")
# A title with one of these speaks of some temperature other than the oven's.
NOT_AGEING = re.compile(
    r"(?:room|ambient|measur|recover|cool|service|cur(?:e|ing)|vulcani|gemessen|mesur|室温|测[量定]|恢复|冷却|硫化|加硫)"
    r"(?!.*(?:age?ing|aged|oven|老化))"
)
FUNCTION = re.compile(r"[√^]|\b(?:sqrt|log|log10|lg|ln|shifted)\b")
# A time with one of these in its header is a function of the age, or some other time.
NOT_AN_AGE = re.compile(f"{FUNCTION.pattern}|{RECOVERY.pattern}")
REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments", "备注", "bemerkung", "remarque", "備考")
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
            r"|永久(?:ひずみ|歪)|druckverformungsrest|\bdvr\b|deformation remanente|\bdrc\b",
            Role.THICKNESS: r"(?:thickness|\bheight|厚度|高度|厚さ)(?! gauge|[ :=]*(?:\(\w+\) ?)?\d)",
            Role.FORCE: r"\bforce\b(?! (?:gauge|loss|decay|relaxation))|(?:密封|压缩|接触)力",
        }.items()
    )
)


def role_named(name: str) -> Role | None:
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(name)), None)
