"""How the figures were worked out, as far as this study uses each step."""

from riskcore.analysis.result import Analysis
from riskcore.analysis.views import anchors, calibration, numbers, sentences, units
from riskcore.content.blocks import Section
from riskcore.content.headings import DEFUZZIFICATION_NAMES
from riskcore.content.wording import counted, listed
from riskcore.elicitation.curves import rated_years
from riskcore.elicitation.panel import estimates
from riskcore.report.subject import Subject
from riskcore.study.durations import in_words

_SOLVED = {
    "exact": "The tree is solved exactly, so a cause that appears twice is counted once.",
    "rare-event": "The top event is approximated by the sum over the minimal cut sets.",
    "mcub": "The top event is approximated by the min-cut upper bound.",
}
_POOLINGS = {
    "linear-pool": "their weighted mean (the linear pool)",
    "similarity": "Hsu and Chen's similarity method, with a relaxation of {:g}",
    "weighted-similarity": "the similarity method, with each expert's agreement averaged by the "
    "others' weights and a relaxation of {:g}",
}
_CURVES = {
    "onisawa": "turned into a probability by Onisawa's curve: log₁₀ P = −2.301 × the cube root of "
    "(1 − s)/s.",
    "stated": "turned into a figure by what the scale says that its words mean. The curve runs "
    "straight, in log₁₀, through each word's own score and stated value.",
}
_UNCALIBRATED = {
    "onisawa": "That curve is uncalibrated: it has no time basis, and was not fitted to this "
    "study's events.",
    "stated": "So a unanimous panel gets exactly what its word says. The experts' answers were not "
    "calibrated against records.",
}
_IMPORTANCE = (
    "A cause's importance (Fussell-Vesely) is (P − P₀)/P: the share by which the top event's "
    "probability P would fall if that cause were impossible. Let P₁ be the probability if it were "
    "certain. Birnbaum is P₁ − P₀. The risk achievement worth (RAW) is P₁/P. The risk reduction "
    "worth (RRW) is P/P₀."
)
_IMPORTANCE_IN_FREQUENCY = (
    "A cause's importance (Fussell-Vesely) is (F − F₀)/F: the share by which the top event's "
    "frequency F would fall if that cause were impossible. The risk reduction worth (RRW) is F/F₀. "
    "Let F₁ be the frequency if a condition always held. Its Birnbaum is F₁ − F₀, in times a "
    "year. Its risk achievement worth (RAW) is F₁/F. For a cause that occurs, Birnbaum is the "
    "chance that the top event follows, and there is no RAW."
)


def _kinds(analysis: Analysis) -> str:
    own = [(analysis.events[event], analysis.sourced[event]) for event in analysis.adjustable]
    parts = []
    if analysis.has_frequency:
        parts.append(
            "A cause either occurs, so many times a year, or is a condition, such as a barrier "
            "that fails on demand with some probability. The top event's frequency is the sum, "
            "over the causes that occur, of how often each begins times the chance that the top "
            "event then follows."
        )
    if any(event.occurs and event.duration_hours for event, _ in own):
        parts.append(
            "A cause that occurs at the rate λ and lasts for τ is present with the probability "
            "q = λτ/(1 + λτ), and begins at the rate λ(1 − q)."
        )
    if any(units.is_tested(event, found.figure) for event, found in own):
        parts.append(
            "A hidden failure at the rate λ, proof-tested at intervals T, fails on demand with the "
            "probability 1 − (1 − exp(−λT))/(λT)."
        )
    if any(found.years for _, found in own):
        parts.append(
            "Where a cause that occurs is given a probability p over t years, its frequency is "
            "−ln(1 − p)/t."
        )
    return " ".join(parts)


def _ratings(analysis: Analysis) -> list[str]:
    if not analysis.rated_events:
        return []
    settings = analysis.study.settings
    rated, used = len(estimates(analysis.study)), len(analysis.rated_events)
    of_them = f" This result uses the ratings of {used:,}." * (used < rated)
    if moved := [
        f"“{word.earlier_word}” became “{word.became}”"
        for word in analysis.study.translated_words
        if word.became not in ("", word.earlier_word)
    ]:
        of_them += (
            " The scale was changed after rating began, and the ratings given until then were "
            f"translated: {listed(moved, len(moved))}."
        )
    asked = (
        f"Experts rated {counted(rated, 'event')}, on a scale of "
        f"{counted(len(analysis.study.scale), 'word')}.{of_them}"
    )
    text = (
        "Each word is a fuzzy number: a range of "
        "scores from 0 to 1, with a peak. An event's ratings are combined by "
        f"{_POOLINGS[settings.aggregation].format(settings.relaxation)}. They are reduced to one "
        f"score s ({DEFUZZIFICATION_NAMES[settings.defuzzification].lower()}). That score is "
        f"{_CURVES[settings.curve]}"
    )
    is_corrected = bool(calibration.corrected_events(analysis))
    text += "" if is_corrected else f" {_UNCALIBRATED[settings.curve]}"
    if settings.curve == "onisawa" and any(
        analysis.events[e].occurs for e in analysis.rated_events
    ):
        text += (
            f" For a cause that occurs, P is taken to be for t = {in_words(rated_years(settings))},"
            " and its frequency is −ln(1 − P)/t."
        )
    paragraphs = [asked, text]
    if is_corrected:
        paragraphs += [*anchors.cautions(analysis.study, analysis), calibration.spread(analysis)]
    if not calibration.uncalibrated_events(analysis):
        return paragraphs
    drawn = (
        f"For the range, each {'uncalibrated' if is_corrected else 'rated'} event is drawn many "
        "times: an expert by their share, a score "
        "from their fuzzy number, and then the curve. A Gaussian copula ties the events together, "
        f"with an assumed correlation of {settings.panel_correlation:g}."
    )
    return [*paragraphs, drawn]


def method(subject: Subject) -> Section:
    analysis, settings = subject.analysis, subject.study.settings
    votes = (analysis.events[gate] for gate in analysis.gates)
    split = next((gate.gate_text for gate in votes if gate.gate == "VOTE"), "")
    vote = f"; a vote of {split} needs at least {split.replace('/', ' of its ')}" * bool(split)
    blocks = [
        f"A fault tree breaks {sentences.quoted(analysis.top)} down through "
        f"{counted(len(analysis.gates), 'gate')} into "
        f"{counted(len(analysis.sourced), 'basic event')}. An AND gate needs all its causes; an OR "
        f"gate needs any one{vote}. {_SOLVED[settings.method]}",
        _kinds(analysis),
        *_ratings(analysis),
        numbers.method(analysis),
        f"{_IMPORTANCE_IN_FREQUENCY if analysis.has_frequency else _IMPORTANCE} A minimal cut set "
        "is a smallest group of causes that together are enough.",
        f"{subject.provenance} The settings are listed under Inputs. To repeat this report, "
        "download the study and run “riskcore report” on the file; the fingerprint is then the "
        "same.",
        settings.credit,
    ]
    return Section("Method", list(filter(None, blocks)))
