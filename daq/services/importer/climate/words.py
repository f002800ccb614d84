"""The words in the files of loggers and weather services. They match folded text."""

import re

# The short codes are those of NOAA (TAVG), the German weather service (TMK, TT_TU) and NASA (T2M).
TEMPERATURE = re.compile(
    r"temp(?!s\b|o\b)|celsius|fahrenheit|dry ?bulb|°[cf]|[温气気]度|[气気室]温|온도|기온"
    r"|\b(?:t ?(?:avg|ave|mean|max|min|obs|air|moy)|t2m|tmk|txk|tnk|tt tu|tt 10|mo t[txn]|tas(?:max|min)?)\b"
)
MEAN = re.compile(r"\b(?:t?(?:mean|average|avg|ave|moy(?:enne)?)|tmk|mo tt|media)\b|mittel|meantemp|平均|均值|평균")
HIGHEST = re.compile(r"max|\b(?:high(?:est)?|hi|txk|mo tx)\b|hochst|最高|最大|최고")
LOWEST = re.compile(
    r"(?<![\d ])(?<!ter)min(?!ute)|(?<!\d )\bmin(?!ute)|\b(?:low(?:est)?|lo|tnk|mo tn)\b|tiefst|最低|最小|최저"
)
NOT_THE_AIR = re.compile(
    r"dew|taupunkt|rosee|wet ?bulb|feuchtkugel|heat ?index|chill|feels|apparent|\b(?:td|dp|soil|grass|cpu)\b|露点|湿球"
    r"|alarm|limit|threshold|grenz|record|attribut|flag|quality|status|anomal|deviation|\b(?:sd|std|range|mkt)\b|报警|[上下]限"
)
HUMIDITY = re.compile(r"humid|feucht|\br\.?[hf]\b|%|湿度|습도")
UNIT = re.compile(
    r"(?:[°*]|\bdeg(?:rees?)? ?|\bgrad |\bo(?=[cf]\b)|[(\[](?=[cfk][)\]])) ?([cfk])\b|\b(c)elsius|\b(f)ahrenheit"
)
NAMES_THE_UNIT = re.compile(r"unit|einheit|单位|単位|temp")
STATISTICS = re.compile(
    r"\b(?:mean|average|avg|max|maximum|min|minimum|highest|lowest|median|std|sd|stdev|deviation|mkt|total|sum|count"
    r"|annual|year|jahr|summe)\b|mittel|moyenne|平均|最[高低大小]|合计|全年"
)
