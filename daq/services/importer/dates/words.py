"""The words for months, for the parts of a date, and for what happened on it. They match folded text."""

import re

from daq.services.importer.layout.headings import fold

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari 一月",
    "february februar fevrier febrero febbraio fevereiro februari 二月",
    "march marz maerz mrz mars marzo marco maart mrt 三月",
    "april avril abril aprile 四月",
    "may mai mayo maggio maio mei 五月",
    "june juni juin junio giugno junho 六月",
    "july juli juillet julio luglio julho 七月",
    "august aout agosto augustus 八月",
    "september septembre septiembre settembre setembro 九月",
    "october oktober octobre octubre ottobre outubro 十月",
    "november novembre noviembre novembro 十一月",
    "december dezember decembre diciembre dicembre dezembro 十二月",
)
MONTHS = {
    name[:size]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for size in (3, 4, len(name))
    if name[:size] != "jui"
}
WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun|son|die|mit|don|fre|sam)[a-z]*|mo|di|mi|do|fr|sa|so)\b[., ]*"
    r"|\(\D+\)|(?:星期|周)\w|\w曜日|\w요일"
)
PARTS = {
    "year": "year|yr|yyyy|yy|y|jahr|annee|ano|anno|jaar|年份?|년도?|연도",
    "month": "month|mon|mth|mo|mm|m|monat|mois|mes|mese|maand|月份?|월",
    "day": "day|dom|dd|dy|da|d|tag|jour|dia|giorno|dag|日|일",
    "day of year": "doy|jday|yday|dayofyear",
    "hour": "hour|hr|hh|stunde|heure|hora|时|小时|시",
    "minute": "minute|min|mi|mn|分钟?|분",
    "second": "second|sec|ss|sekunde|秒|초",
}
DAY_OF_YEAR = re.compile(r"day of (?:the )?year|julian(?: day| date)?|tag (?:im|des) jahres?|年积日")
DATE = re.compile(r"date|datum|fecha|\bdata\b|stamp|stempel|unix|epoch|yyyy|日期|日付|日时|年月|날짜|일자|일시")
TIME = re.compile(r"time|zeit|heure|hora|clock|hhmm|\butc\b|时间|时刻|시간|시각")
PUT_IN = re.compile(
    r"\b(?:in|into|from|von|ein|rein|entree|debut|inicio)\b|\b(?:start|beg[aiu]n|load|insert|placed|einlager|eingelager"
    r"|einbau|anfang)|datein|放入|入箱|入炉|投入|开始|開始|起始|시작|투입"
)
TAKEN_OUT = re.compile(
    r"\b(?:out|to|until|bis|aus|raus|sortie|fin|end|ende|ended)\b|\b(?:remov|unload|withdr|pull|finish|stop|entnahme"
    r"|entnommen|auslager|ausgelager|ausbau|retrait|enddat)|dateout|取出|取り出|出箱|出炉|结束|終了|종료|회수"
)
MEASURED = re.compile(r"measur|inspect|tested|\bread\b|mess|gepruft|mesur|测量|测试|测定|检测|측정")
# Dates in a seal's life, or a report's, that do not bound its stay in an oven.
UNRELATED = re.compile(
    r"manufactur|\bmade\b|\bmfg\b|\bcured?\b|mou?ld|produc|receiv|deliver|expir|calibrat|report|print|export|approv"
    r"|\bdue\b|planned|\bnext\b|herstell|生产|製造|硫化|校准"
)


def month_number(text: str) -> int:
    """Gives 1 for "Jan", "1" or "1月", and so on; 0 if the text names no month."""
    name = fold(text).strip(". ")
    if found := re.fullmatch(r"(0?[1-9]|1[0-2]) ?(?:月份?|월)?", name):
        return int(found[1])
    return MONTHS.get(name, 0)
