// The functions of the same names in content/wording.py, for numbers that are not negative.

// Python rounds an exact half to the even digit, where JavaScript rounds it up.
function halfEven(value, method, decimals) {
  const [digits] = value[method](decimals + 60).split("e");
  const isDown = /[02468]\.?50{59}$/.test(digits);
  return (isDown ? value * (1 - Number.EPSILON) : value)[method](decimals);
}

function grouped(text) {
  return text.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

function rounded(value, digits) {
  return halfEven(value, "toExponential", digits - 1);
}

function plain(value, digits) {
  const text = rounded(value, digits);
  return grouped(Number(text).toFixed(Math.max(digits - 1 - text.split("e")[1], 0)));
}

function scientific(value, digits) {
  const [mantissa, exponent] = rounded(value, digits).split("e");
  const raised = [...String(Number(exponent))].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] || "⁻");
  return `${mantissa} × 10${raised.join("")}`;
}

function significant(value, digits, least = 1e-3) {
  if (value === 0) return "0";
  const size = Number(rounded(value, digits));
  return (size >= least && size < 1e7 ? plain : scientific)(value, digits);
}

function percent(fraction, decimals) {
  return `${halfEven(fraction * 100, "toFixed", decimals)}%`;
}

function chance(value, digits, isYearly) {
  if (isYearly) return `${significant(value, digits, 1e-5)} a year`;
  if (value === 0 || value === 1) return value ? "100%" : "0";
  if (value < 1e-5) return scientific(value, digits);
  if (value < 1 && Number(rounded(value, digits)) === 1) {
    return value > 0.999 ? "over 99.9%" : percent(value, 1);
  }
  return `${plain(value * 100, digits)}%`;
}

function share(fraction) {
  if (fraction > 1e-12 && fraction < 0.0005) return "under 0.1%";
  if (fraction >= 0.9995 && fraction < 1 - 1e-12) return "over 99.9%";
  const isWhole = (fraction >= 0.0995 && fraction <= 0.99) || fraction === 0 || fraction === 1;
  return percent(fraction, isWhole ? 0 : 1);
}

function money(amount, currency) {
  const decimals = Number.isInteger(amount) ? 0 : 2;
  const isTiny = decimals && amount < 0.01;
  const figure = isTiny ? significant(amount, 3) : grouped(halfEven(amount, "toFixed", decimals));
  return /^[£$€¥]$/.test(currency) ? currency + figure : `${figure} ${currency}`.trim();
}
