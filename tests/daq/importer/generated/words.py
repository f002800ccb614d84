"""What labs call things. Bars separate the languages, and semicolons the names that one file chooses between."""

LANGUAGES = ("en", "zh", "de", "fr", "ja", "fi")  # Finnish stands for any language that a vocabulary lacks

_WORDS = {
    "temperature": "Temperature;Temp;Temp.;Ageing temperature;Oven temp;Test temperature;T|温度;老化温度;试验温度"
    "|Temperatur;Prüftemperatur;Lagertemperatur|Température;Température d'essai|温度;試験温度;老化温度|Lämpötila",
    "time": "Time;Ageing time;Aging time;Duration;Exposure time;Exposure;t|时间;老化时间;试验时间"
    "|Zeit;Dauer;Lagerdauer;Alterungszeit|Temps;Durée;Durée de vieillissement|時間;試験時間;老化時間|Aika",
    "specimen": "Specimen;Sample;Specimen no.;Sample ID;Test piece;Replicate;O-ring|试样编号;试样;样品编号;编号"
    "|Probe;Probekörper;Proben-Nr.|Éprouvette;Échantillon|試料;試験片;試料番号|Näyte",
    "sample": "Sample|样品|Probe|Échantillon|試料|Näyte",
    "specimen tag": "Specimen {};Sample {};S{};#{};No. {};Rep {}|试样{};{}#;{}号|Probe {};Nr. {}|Éprouvette {};n° {}"
    "|試料{};No.{}|Näyte {}",
    "point": "Point;Position|测点|Messpunkt|Point|測定点|Piste",
    "point tag": "Point {};P{};Pos. {}|测点{}|Messpunkt {};MP{}|Point {}|測定点{}|Piste {}",
    "condition": "Condition;Ageing;Test condition|老化条件;试验条件|Lagerung;Bedingung|Condition|試験条件|Olosuhde",
    "set": "Compression set;Compression set;CS;Set;Comp. set;Permanent set|压缩永久变形;压缩永久变形率;永久变形率"
    "|Druckverformungsrest;DVR|Déformation rémanente;DRC|圧縮永久ひずみ;圧縮永久歪み|Jäännöspuristuma",
    "retention": "Retention;Recovery;1-CS|压缩永久变形保留率;1-ε|Rückstellung|Rétention|保持率|Palautuma",
    "force retention": "Force retention;F/F0;Retained sealing force;Retained force|压缩应力保持率;F/F0|Restkraft;F/F0"
    "|Force résiduelle;F/F0|応力保持率;F/F0|F/F0",
    "relaxation": "Stress relaxation;Relaxation;Force loss|应力松弛率|Spannungsrelaxation|Relaxation de contrainte"
    "|応力緩和率|Relaksaatio",
    "thickness": "Thickness;Height|厚度;高度|Dicke;Höhe|Épaisseur;Hauteur|厚さ|Paksuus",
    "thickness before": "Initial thickness;Original thickness;h0;Thickness before|初始厚度;原始高度;h0"
    "|Ausgangsdicke;h0|Épaisseur initiale;h0|初期厚さ;h0|Alkupaksuus",
    "thickness after": "Thickness;Recovered thickness;Final thickness;Thickness after|恢复后厚度;老化后高度"
    "|Dicke nach Entspannung;Enddicke|Épaisseur finale|試験後厚さ|Loppupaksuus",
    "spacer": "Spacer;Spacer height;Compressed thickness;hs|限制器高度|Distanzstück;hs|Cale;hs|スペーサ厚さ|Välike",
    "force": "Force;Sealing force;Load|压缩力;力值|Kraft;Dichtkraft|Force|荷重;反力|Voima",
    "force before": "F0;Initial force|初始力;F0|Anfangskraft;F0|Force initiale;F0|初期荷重;F0|F0",
    "force after": "Force;Ft|压缩力|Kraft|Force|荷重|Voima",
    "hardness": "Hardness|硬度|Härte|Dureté|硬さ|Kovuus",
    "elongation": "Elongation at break;Elongation;EB|拉断伸长率|Reißdehnung|Allongement à la rupture|切断時伸び|Venymä",
    "mass": "Mass;Weight|质量|Masse|Masse|質量|Massa",
    "strength": "Tensile strength|拉伸强度|Zugfestigkeit|Résistance à la traction|引張強さ|Vetolujuus",
    "mean": "Mean;Average;Avg;Avg.|平均值;均值;平均|Mittelwert;MW;Mittel|Moyenne;Moy.|平均;平均値|Keskiarvo",
    "median": "Median|中位数;中值|Median|Médiane|中央値|Mediaani",
    "sd": "SD;Std dev;St. dev.;STDEV;s;Standard deviation|标准差;标准偏差|Standardabweichung;Stabw.;s|Écart-type"
    "|標準偏差|Keskihajonta",
    "cv": "CV;CV %;RSD;CoV|变异系数|VK|CV|変動係数|CV",
    "min": "Min;Minimum|最小值|Min.|Min|最小|Pienin",
    "max": "Max;Maximum|最大值|Max.|Max|最大|Suurin",
    "range": "Range|极差|Spannweite|Étendue|範囲|Vaihteluväli",
    "n": "n;Count|数量|Anzahl;n|n|n|n",
    "limit": "Limit;Spec;Requirement|指标;技术要求|Grenzwert;Soll|Limite;Exigence|規格値|Raja",
    "material": "Material;Compound;Rubber;Elastomer|材料;胶料|Werkstoff;Mischung|Matériau;Mélange|材料;材質|Materiaali",
    "lot": "Lot;Batch;Lot no.|批次;批号|Charge|Lot|ロット|Erä",
    "medium": "Medium;Fluid;Environment|介质|Medium|Milieu|媒体|Väliaine",
    "squeeze": "Squeeze;Compression;Deflection|压缩率|Verpressung|Taux de compression|圧縮率|Puristus",
    "cure": "Cure;Cure system|硫化体系|Vernetzung|Vulcanisation|加硫系|Vulkanointi",
    "recovery": "Recovery time;Measured after|恢复时间|Erholzeit|Temps de repos|回復時間|Palautumisaika",
    "material names": "NBR,EPDM;FKM,VMQ;N70,N90;HNBR-A,HNBR-B;7021,7048|丁腈橡胶,硅橡胶;NBR,FKM;5171,5860|NBR,EPDM"
    "|NBR,FKM|NBR,EPDM|NBR,EPDM",
    "lot names": "L1,L2;2301,2317;A,B;23-041,23-077",
    "medium names": "air,oil;Air,IRM 903|空气,液压油|Luft,Öl|air,huile|空気,油|ilma,öljy",
    "squeeze names": "15%,25%;20 %,30 %",
    "cure names": "peroxide,sulphur;post-cured,as moulded|过氧化物,硫磺|Peroxid,Schwefel|peroxyde,soufre|過酸化物,硫黄"
    "|peroksidi,rikki",
    "recovery names": "30 min,24 h",
    "h": "h;h;hours;hrs|h;小时|h;Std.|h;heures|h;時間|h",
    "d": "d;days|d;天|d;Tage|j;jours|日;d|vrk",
    "weeks": "weeks;wk|周|Wochen|semaines|週|vko",
    "months": "months|月;个月|Monate|mois|ヶ月|kk",
    "°C": "°C;°C;°C;C;deg C|℃;°C|°C|°C|℃|°C",
    "°F": "°F",
    "K": "K",
    "date in": "Date in;Start date;In oven|放入日期|Einlagerung|Date d'entrée|投入日|Alkupäivä",
    "date out": "Date out;End date;Removed|取出日期|Entnahme|Date de sortie|取出日|Loppupäivä",
    "start": "Start of ageing;Started|开始日期|Beginn|Début|開始日|Aloitus",
    "interval": "Interval;Time in oven;This period|本次老化时间|Intervall|Intervalle|間隔|Jakso",
    "total": "Total time;Cumulative time|累计时间|Gesamtzeit|Temps cumulé|累積時間|Kokonaisaika",
    "unaged": "Initial;Unaged;Original;Before|初始;老化前|Anlieferung;ungealtert|Initial|初期|Alku",
    "room": "23;RT;-|23;室温|23;RT|23|23;室温|23",
    "operator": "Operator;Tested by;Initials|试验员|Prüfer|Opérateur|測定者|Mittaaja",
    "rack": "Rack;Fixture;Jig no.;Shelf|夹具号|Vorrichtung|Montage|治具番号|Teline",
    "row number": "No.;#;Row|序号|Nr.;lfd. Nr.|N°|No.|Nro",
    "date": "Date;Test date;Measured on|日期;测试日期|Datum|Date|測定日|Päivä",
    "room temperature": "Room temp;Lab temperature;Ambient|室温;环境温度|Raumtemperatur|Température ambiante|室温"
    "|Huone",
    "remark": "Remarks;Notes;Comment|备注|Bemerkung|Remarque|備考|Huom",
    "remarks": "ok,slight bloom,photo 12|正常,表面发粘,照片12|i.O.,klebrig,Foto 12|ok,collant,photo 12"
    "|良,粘着,写真12|ok,tahmea,kuva 12",
    "lost": "broken;lost;not measured|损坏;未测|defekt;n.b.|cassé|破損|rikki",
    "title plain": "Heat ageing results;Accelerated ageing of O-rings|热空气老化试验记录|Wärmealterung O-Ringe"
    "|Vieillissement thermique|熱老化試験結果|Lämpövanhennus",
    "title numbers": "Report 2024-117, ISO 188, seals {mm} mm;Project 4711 / order 50032, rev. 2"
    "|报告编号 2024-117 GB/T 3512-2014 试样 {mm} mm|Prüfbericht 24/117, DIN 53508, {mm} mm"
    "|Rapport 2024-117, NF ISO 188|報告書 2024-117 JIS K 6257|Raportti 2024-117",
    "title second temperature": "measured at 23 °C;cooled to 23 ± 2 °C before measuring;for service at 40 °C"
    "|23℃下测量|gemessen bei 23 °C|mesuré à 23 °C|23℃で測定|mitattu 23 °C",
    "form": "Customer,Order no.,Standard|委托单位,任务编号,试验标准|Kunde,Auftrag,Norm|Client,Commande,Norme"
    "|依頼者,受付番号,規格|Asiakas,Tilaus,Standardi",
    "checked": "Checked by;Approved|审核|Geprüft|Vérifié par|承認|Tarkastanut",
    "note": "Note: ovens held within ±1 °C, gauge 0412 calibrated in 2023;* power cut of 2 h on day 9"
    "|注：烘箱温度波动 ±1℃，量具编号 0412|Hinweis: Ofen 2 am Tag 9 für 2 h aus|Note : étuves à ±1 °C"
    "|注：槽内温度 ±1℃|Huom: uunit ±1 °C",
}  # fmt: skip

# One lab's own names, in any language.
_ODD = {
    "time": "Soak;Dwell;Pull", "temperature": "Bath;Setting;Tset", "specimen": "Puck;Button;Coupon",
    "quantity": "Result;PD;Y", "factor": "Variant;Code;Series;Type",
    "mean": "Result;Reported;x̄;Overall", "median": "Reported;Mid", "sd": "Scatter;+/-;Err", "cv": "Rel.;V",
    "min": "Lo;Best", "max": "Hi;Worst", "range": "Spread;R", "n": "Pcs;Qty", "limit": "Target;Pass mark;Drawing",
}  # fmt: skip


class Words:
    """The names that one file uses, the same throughout."""

    def __init__(self, language, random):
        self._language, self._random, self._chosen = LANGUAGES.index(language), random, {}

    def __getitem__(self, thing):
        languages = _WORDS[thing].split("|")
        return self._choose(languages[self._language] if len(languages) > 1 else languages[0])

    def odd(self, thing):
        return self._choose(_ODD[thing])

    def _choose(self, names):
        if names not in self._chosen:
            self._chosen[names] = self._random.choice(names.split(";"))
        return self._chosen[names]
