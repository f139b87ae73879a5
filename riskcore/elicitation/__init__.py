"""From words to probabilities: scales, weights, aggregation and defuzzification."""
