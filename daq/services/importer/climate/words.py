"""The words in the files of loggers and weather services. They match folded text."""

import re

# The short codes are those of NOAA (TAVG), the German weather service (TMK, TT_TU), NASA (T2M) and the WMO
# (TX, TN). The last count only at the start, since after a town they name its state.
TEMPERATURE = re.compile(
    r"temp(?!s\b|o\b)|celsius|fahrenheit|dry ?bulb|°[cf]|[温气気]度|[气気室]温|온도|기온|^t[xn]\b"
    r"|\b(?:t ?(?:avg|ave|mean|max|min|obs|air|moy)|t2m|tmk|txk|tnk|tt tu|tt 10|mo t[txn]|tas(?:max|min)?)\b"
)
MEAN = re.compile(r"\b(?:t?(?:mean|average|avg|ave|moy(?:enne)?)|tmk|mo tt|media)\b|mittel|meantemp|平均|均值|평균")
_OF_NO_PLACE = r"\b(?! (?!temp|deg|air|[cf]\b)[a-z])"  # "High bay" is one
HIGHEST = re.compile(
    rf"(?:\b|\bt|temp|tas)max(?:imum|imale?|ima)?(?:\b|temp)|\b(?:high(?:est)?|hi|txk|mo tx){_OF_NO_PLACE}"
    rf"|^tx{_OF_NO_PLACE}|hochst|最高|最大|최고"
)
LOWEST = re.compile(
    rf"(?:(?<!\d )(?<!\d-)\b|\bt|temp|tas)min(?:imum|imale?|ima)?(?:\b|temp)"
    rf"|\b(?:low(?:est)?|lo|tnk|mo tn){_OF_NO_PLACE}|^tn{_OF_NO_PLACE}|tiefst|最低|最小|최저"
)
NOT_THE_AIR = re.compile(
    r"dew|taupunkt|rosee|wet ?bulb|feuchtkugel|heat ?index|feels|apparent|wind ?chill|露点|湿球|报警|[上下]限"
    r"|alarm|limit|threshold|grenz|anomal|deviation|\b(?:td|dp|soil|grass|cpu|record|sd|std|range|mkt)\b"
)
NOT_UNLESS_IN_DEGREES = re.compile(r"humid|feucht|\br\.?[hf]\b|%|湿度|습도|attribut|flag|quality|status")
UNIT = re.compile(
    r"(?:[°*]|\bdeg(?:rees?)? ?|\bgrad |\bo(?=[cf]\b)|[(\[](?=[cfk][)\]])) ?([cfk])\b|\b(c)elsius|\b(f)ahrenheit"
)
NAMES_THE_UNIT = re.compile(r"unit|einheit|单位|単位|temp")
STATISTICS = re.compile(
    r"\b(?:mean|average|avg|max|maximum|min|minimum|highest|lowest|median|std|sd|stdev|deviation|mkt|total|sum|count"
    r"|annual|year|jahr|summe)\b|mittel|moyenne|平均|最[高低大小]|合计|全年"
)
