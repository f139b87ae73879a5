"""What a column of a tree can be, and the headings that people give each."""

import re
from functools import lru_cache

from riskcore.formats.recognition.gate_words import plain
from riskcore.formats.recognition.vocabulary import is_success_noun, speaks_of_success
from riskcore.sheets.layout import IGNORED

ROLES = {
    "id": "Id",
    "name": "Name",
    "gate": "Gate or kind of event",
    "inputs": "Inputs (its causes)",
    "parent": "Parent (the gate above it)",
    "logic": "Logic (A OR B)",
    "level": "Level number",
    "outline": "Numbering (1.2.3)",
    "level-names": "Names of one level",
    "votes": "Votes needed",
    "probability": "Probability",
    "percent": "Probability in percent",
    "success": "Chance of success (1 − p)",
    "success-percent": "Chance of success in percent",
    "as-headed": "Figure in its heading's unit",
    "rate": "Rate per year",
    "rate-per-hour": "Rate per hour",
    "rate-per-million-hours": "Rate per million hours",
    "fit": "Rate in FIT",
    "mtbf-years": "Years between failures",
    "mtbf-hours": "Hours between failures",
    "unit": "Unit of the figure",
    "duration": "Duration in hours",
    "test-interval": "Test interval in hours",
    "kind": "Occurs or on demand",
    "applies": "Applies",
    "expression": "Formula",
    "category": "Category",
    "note": "Note",
    "source": "Source",
    IGNORED: "Leave out",
}
FIGURES = tuple(ROLES)[tuple(ROLES).index("probability") : tuple(ROLES).index("unit")]
# The role of each column of the events table that goes by another word.
OF_COLUMN = {
    "description": "name",
    "frequency": "rate",
    "duration_hours": "duration",
    "test_interval_hours": "test-interval",
}
_HEADINGS = {
    "id": "id, event id, node id, gate id, tag, code, event code, ref, key, identifier, no, nr, "
    "number, event no, #, n°, item, wbs, be id, basic event id, kennung, nummer, kürzel, "
    "identifiant, repère, código, codice, numero, код, номер, 编号, 编码, symbol, index",
    "name": "name, description, event, node, label, title, text, event name, event description, "
    "node name, gate name, gate description, desc, failure, fault, failure mode, element, "
    "basic event, cause, top event, intermediate event, sub cause, root cause, component, "
    "bezeichnung, beschreibung, ereignis, nom, libellé, événement, intitulé, nombre, descripción, "
    "evento, suceso, nome, descrizione, descrição, naam, omschrijving, gebeurtenis, namn, nazwa, "
    "opis, событие, название, описание, 名称, 事件, 事件名称, 描述, "
    "タイトル, 名前, 事象",
    "gate": "gate, type, gate type, logic, logic gate, gate logic, operator, node type, "
    "event type, and/or, connective, relation, gatter, typ, verknüpfung, logik, tor, porte, "
    "type de porte, puerta, compuerta, tipo, porta, poort, grind, bramka, тип, вентиль, 门, "
    "逻辑门, 类型, ゲート",
    "inputs": "inputs, input, children, child, child id, child ids, children ids, input ids, "
    "input events, child events, child event, causes, caused by, branch, branches, sub events, "
    "eingänge, eingang, kinder, ursachen, entrées, entrée, enfants, entradas, entrada, hijos, "
    "ingressi, figli, ingangen, oorzaken, входы, 输入, 子节点",
    "parent": "parent, parents, parent id, parent gate, parent event, parent node, parent name, "
    "feeds, feeds into, leads to, belongs to, under, input to, output to, contributes to, "
    "übergeordnet, eltern, vater, vorgänger, père, padre, pai, genitore, ouder, родитель, 父节点, "
    "上级, 父id, 親, 親id",
    "level": "level, lvl, depth, tier, indent, ebene, stufe, niveau, nivel, livello, poziom, "
    "уровень, 层级",
    "votes": "k, votes, threshold, vote, k value",
    "probability": "p, q, pr, prob, pfd, pfdavg, pfd avg, pof, hep, unavailability, unreliability, "
    "likelihood, chance, kans, prob args",
    "rate": "λ, lambda, freq, fit, fits, fpmh, per year, per hour",
    "mtbf-hours": "mtbf, mttf, return period, mean time between failures, mean time to failure",
    "unit": "unit, units, uom, einheit, unité, unidad, prob type, probability type, value type",
    "duration": "duration, duration hours, mttr, repair time, mean time to repair, downtime",
    "test-interval": "test interval, test interval hours, proof test interval",
    "kind": "kind",
    "applies": "applies",
    "expression": "expression",
    "category": "category, kategorie, catégorie, categoría",
    "note": "note, notes, comment, comments, remark, remarks",
    "source": "source, data source, quelle, fuente",
}
_ROLES = {plain(h): role for role, headings in _HEADINGS.items() for h in headings.split(", ")}
_WITHIN = {
    "mtbf-hours": r"\bmt[bt]f\b|between failures",
    "probability": r"probab|\bprob\b|wahrscheinlichkeit|waarschijnlijk|sannolikhet|prawdopodob"
    r"|olas[ıi]l[ıi]|вероятност|概率|確率|احتمال|\bpfd\b|likelihood"
    r"|^how often ?(/|or) ?(chance|(how )?likely)",
    "rate": r"\brate\b|frequen|\bfreq\b|ausfallrate|haufigkeit|\btaux\b|\btasa\b|\btasso\b|frecuen"
    r"|s[ıi]kl[ıi][kg]|ar[ıi]za oran"
    r"|λ|lambda|частота|интенсивност|频率|失效率|(failures|events|times|occurrences) ?(per|/)",
}
# Something about a figure, and not the figure.
_ABOUT = re.compile(
    r"\b(source|basis|ref\w*|notes?|comments?|class|rank\w*|category|rating|score|lower|upper|min"
    r"|max|error|sd|std|distribution|model|repair|target|reduction|demand rate)\b"
    r"|\b(detec|dete[cz]|entdeck|erkenn|rileva|tespit|wykry|обнаруж)|检测|探测|検出"
)
# The opposite of a failure's probability, or no probability at all.
_OTHERWISE = re.compile(
    r"\b(success|reliab|availab|zuverlassig|verfugbar|fiabil|disponib|confiab|surviv|importance|weight"
    r"|share|effective|coverage|beta|cost|fv\b)"
)
_BRACKETS = re.compile(r"[(\[].*[)\]]|[%*:.?]")
_NUMBERED = re.compile(r"(.*?) ?#?\d{1,3}")


def may_be_figure(heading: str) -> bool:
    """Whether a column under it may be taken for the events' figures by its numbers alone."""
    return not (_ABOUT.search(plain(heading)) or _OTHERWISE.search(plain(heading)))


def is_about_figure(heading: str) -> bool:
    """It names a figure, but holds something else: its target, say, or its source."""
    return not may_be_figure(heading) and any(
        re.search(p, plain(heading)) for p in _WITHIN.values()
    )


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str:
    """Blank if the heading is not known."""
    if len(heading) > 80:
        return ""
    whole = plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-zD])", " ", heading))
    words = " ".join(_BRACKETS.sub(" ", whole).split())
    role = _ROLES.get(words) or _by_parts(words)
    is_chance = role in ("probability", "rate") or words.startswith(("chance ", "kans ", "p "))
    is_chance = is_chance and not _ABOUT.search(words)
    if is_success_noun(words) or (is_chance and speaks_of_success(whole)):
        return "success"
    return role


def _by_parts(words: str) -> str:
    if (numbered := _NUMBERED.fullmatch(words)) and (stem := numbered[1]):
        role = "level" if stem == "l" else "inputs" if stem == "cause" else _ROLES.get(stem, "")
        if role in ("level", "inputs", "gate", "parent"):
            return "level-names" if role == "level" else role
    parts = {_ROLES.get(part, "") for part in re.split(r" ?[/&,+] ?| and | or ", words)}
    if parts <= {"source", "note"}:  # experts see a note, so a mixture is kept as the source
        return max(parts)
    if _ABOUT.search(words):
        return ""
    return next((role for role, part in _WITHIN.items() if re.search(part, words)), "")
