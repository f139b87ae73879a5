"""The words of a figure's heading, as patterns for text in lower case and without accents."""

import re

CHANCE = (
    r"probab\w*|prob|wahrscheinlichkeit(?:en)?|waarschijnlijkheid|kans|sannolikhet|prawdopodob\w*"
    r"|olas[ıi]l[ıi][kg][ıi]?|вероятност[ьи]|概率|確率|احتمال|pfd(?:avg)?|likelihood|chance|pof|hep"
    r"|p|q|pr|unavailability|unreliability"
)
RATE = (
    r"rates?|frequen\w*|freq|f|haufigkeit|taux|tasa|tasso|taxa|frecuencia|λ|lambda|частота"
    r"|интенсивность|频率|率|s[ıi]kl[ıi][kg][ıi]?|oran[ıi]?|frekans[ıi]?"
)
BETWEEN = "mtbf|mttf|time|between|to|return|period"
FAILURE = (
    r"fail(?:ures?|ing|s)?|faults?|ausfall|ausfalle|fehler|versagens?|defaillances?|pannes?|fall[oa]s?"
    r"|falhas?|guast[oi]|faal|falen|fel|awarii|ar[ıi]za|hata|отказ(?:а|ов)?|失效|故障"
)
# They say nothing of a figure's size or sense.
NEUTRAL = (
    r"of|on|the|an?|as|de|du|di|del|der|des|d|en|events?|basic|occurrences?|times|value|values"
    r"|estimated?|mean|avg|average|eintritts|wert|valeur|valor|valore|发生|発生|的"
    r"|const(?:ant)?|fixed|known|dimensionless|args|figures?"
)
_NOT = r"no|not|non|without|kein\w*|nicht|ohne|sin|sans|pas|senza|sem|nao|geen|niet|без|не|1"
_SUCCESS_NOUNS = (
    r"success|survival|reliability|availability|uptime|erfolg|zuverlassigkeit|verfugbarkeit"
    r"|fiabilite|disponibilite|(?:con)?fiabilida(?:d|de)|disponibilida(?:d|de)|affidabilita"
    r"|disponibilita|betrouwbaarheid|beschikbaarheid|guvenilirlik|niezawodnosc|надежность"
    r"|可靠[度性]|信頼[度性]|可用[度性]"
)
_SUCCESS = re.compile(
    rf"\b(?:{_SUCCESS_NOUNS}|succe(?:s|ed)\w*|surviv\w*|reliabl[ey]|available|works?|working|ok"
    r"|holds|erfolg\w*|uberleb\w*|zuverlassig\w*|verfugbar\w*|funktion\w*|reussite|survie|fiables?"
    r"|fonctionn\w*|exito|superviv\w*|funciona\w*|sucesso|sobreviv\w*|sopravviv\w*|funziona\w*"
    r"|slaag\w*|overlev\w*|basar[ıi]|cal[ıi]sma|guvenilir\w*|sukces\w*|успех\w*|безотказн\w*"
    r"|(?:failure|fault) free)\b|成功|(?<!不)可靠|生存"
)
_NO_FAILURE = re.compile(rf"\b(?:{_NOT}) (?:\w+ )?(?:{FAILURE})\b|\b1 (?:p|q|pfd)\b")


def is_success_noun(words: str) -> bool:
    return bool(re.fullmatch(_SUCCESS_NOUNS, words))


def names_success(words: str) -> bool:
    return bool(_SUCCESS.search(words))


def speaks_of_success(words: str) -> bool:
    """“Survival” and “no failure” do. “No success” and “failure of the working pump” do not."""
    if _NO_FAILURE.search(words):
        return True
    rest, count = _SUCCESS.subn(" ", words)
    return bool(count) and not re.search(rf"\b(?:{_NOT}|{FAILURE})\b", rest)
