"""Common-cause groups, as the formula for the failure of exactly k given members of n."""

from math import comb

MOST_MEMBERS = 12  # a group of n becomes up to 2ⁿ − 1 events
MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")


def first_level(model: str, members: int) -> int:
    return {"beta-factor": members, "MGL": 2}.get(model, 1)


def by_size(model: str, members: int, total: str, factors: list[str]) -> dict[int, str]:
    """The parametric models of NUREG/CR-5485, as Open-PSA gives them. With no shared factor, each
    member fails alone with its whole probability, `total`. `factors` rise from `first_level`."""
    if model == "beta-factor":
        return {1: f"mul(sub(1, {factors[0]}), {total})", members: f"mul({factors[0]}, {total})"}
    if model == "phi-factor":
        return {k: f"mul({factor}, {total})" for k, factor in enumerate(factors, start=1)}
    if model == "MGL":
        shares = [
            ", ".join([*factors[: k - 1], *(f"sub(1, {f})" for f in factors[k - 1 : k])])
            for k in range(1, len(factors) + 2)
        ]
    else:
        weighted = ", ".join(f"mul({k}, {factor})" for k, factor in enumerate(factors, start=1))
        shares = [
            f"div(mul({k}, {factor}), add(0, {weighted}))"
            for k, factor in enumerate(factors, start=1)
        ]
    return {
        k: f"div(mul({share}, {total}), {comb(members - 1, k - 1)})"
        for k, share in enumerate(shares, start=1)
    }
