// The error that a right optimizer may make in each operation: the input's running bound, with a margin.
#include "bounded.hpp"
#include <float.h>
#include <math.h>

namespace bounded {
namespace {

const double MARGIN = 100;
// How far a low-rank factoring may move an entry, in units of its column's largest entry's rounding: 1e-13 in double.
const double FACTORING = 1e-13 / (MARGIN * DBL_EPSILON);
// A value within this factor of overflow may overflow in another order.
const double HEADROOM = 1e4;
const double UNBOUNDED = INFINITY;

bool kernel_is_single, kernel_multiplies_out;
long operations;

double larger(double a, double b) { return a > b ? a : b; }
double rounding(bool is_single) { return MARGIN * (is_single || kernel_is_single ? FLT_EPSILON : DBL_EPSILON); }
double size_of(const Number &a) { return larger(a.size, ::fabs(a.value)); }
bool is_exactly(const Number &a, double magnitude) {
  return a.origin == Origin::constant && a.error == 0 && ::fabs(a.value) == magnitude;
}
bool is_noise(const Number &a) { return a.error > 0 && a.error >= ::fabs(a.value) / 2; }
bool is_bounded(const Number &a) { return a.error < UNBOUNDED; }

// `a` with another value, after a step that rounds nothing.
Number exactly(Number a, double value, bool is_single) {
  a.value = value;
  a.is_single = is_single;
  return a;
}

// The result of a step that rounds. `error` is what it inherits from `a` and `b`.
Number rounded(double value, bool is_single, double error, double size, const Number &a, const Number &b) {
  const bool is_narrow = is_single || kernel_is_single;
  const bool is_constant = a.origin == Origin::constant && b.origin == Origin::constant;
  Number result = value;
  ++operations;
  result.is_single = is_single;
  result.origin = is_constant ? Origin::constant : Origin::computed;
  result.size = size;
  result.error = larger(rounding(is_single) * (kernel_multiplies_out ? size_of(result) : ::fabs(value)), error);
  if (!(result.error < UNBOUNDED) || ::fabs(value) > (is_narrow ? FLT_MAX : DBL_MAX) / HEADROOM) result.error = UNBOUNDED;
  // An infinity or a NaN that no noise made is the output's too, and `fmin` may make a number of it.
  if (!isfinite(value)) result.error = is_bounded(a) && is_bounded(b) && !is_noise(a) && !is_noise(b) ? 0 : UNBOUNDED;
  return result;
}

double underflow(bool is_single) { return rounding(is_single) * (is_single || kernel_is_single ? FLT_MIN : DBL_MIN); }

double error_as_term(const Number &a, bool is_single) {
  return larger(rounding(is_single) * larger(::fabs(a.value), a.pair), a.error);
}

using Unary = double (*)(double);

// How far `function` moves within the error of `a`. A side that leaves the domain gives `outside`.
template <class Function> double swing(Function function, const Number &a, double outside) {
  if (!isfinite(a.value) || a.error == 0) return a.error;
  const double middle = function(a.value), sides[] = {a.value - a.error, a.value + a.error};
  double most = is_bounded(a) ? 0 : UNBOUNDED;
  for (const double side : sides) {
    const double moved = ::fabs(function(side) - middle);
    most = larger(most, isnan(moved) ? outside : moved);
  }
  return most;
}

// The slope is about 1 at most.
double gentle(Unary, const Number &a) { return a.error; }
double smooth(Unary function, const Number &a) { return swing(function, a, UNBOUNDED); }
// A wide interval may hold a pole between its ends.
double poles(Unary function, const Number &a) { return a.error > 0.1 ? UNBOUNDED : smooth(function, a); }
double jump(Unary, const Number &) { return 0; }
// An edge keeps its argument's bits, unless that may keep its sign by construction.
template <class Function> double edge(Function function, const Number &a) {
  return a.has_both_signs ? 0 : 2 * swing(function, a, 0);
}

using Binary = double (*)(double, double);

double gentle(Binary, const Number &a, const Number &b) { return a.error + b.error; }

double angle(Binary function, const Number &a, const Number &b) {
  return edge([&](double y) { return function(y, b.value); }, a) + edge([&](double x) { return function(a.value, x); }, b);
}

double power(Binary function, const Number &base, const Number &exponent) {
  const auto of_base = [&](double x) { return function(x, exponent.value); };
  const auto of_exponent = [&](double y) { return function(base.value, y); };
  const bool is_fraction = exponent.value > 0 && exponent.value != ::floor(exponent.value);
  if (exponent.value < 0 && is_noise(base)) return UNBOUNDED;
  if (is_fraction || exponent.origin != Origin::constant) return edge(of_base, base) + edge(of_exponent, exponent);
  return swing(of_base, base, UNBOUNDED) + swing(of_exponent, exponent, 0);
}

double extreme(Binary function, const Number &a, const Number &b) {
  if (!is_bounded(a) || !is_bounded(b)) return UNBOUNDED;
  if (::fabs(a.value - b.value) <= a.error + b.error) return larger(a.error, b.error);
  return function(a.value, b.value) == a.value ? a.error : b.error;
}

}  // namespace

int Number::truncated() const {
  // The conversion is undefined, so these data are no test.
  if (!(::fabs(value) < INT32_MAX)) __builtin_trap();
  return int(value);
}

const Number widened(const Number &a) { return exactly(a, a.value, false); }

const Number settled(const Number &a) { return rounded(a.value, a.is_single, 0, 0, Number(), a); }

const Number narrowed(const Number &a) {
  const float value = a.value;
  if (a.is_single || a.error == 0 && a.origin == Origin::constant) return exactly(a, value, true);
  Number result = rounded(value, true, a.error + underflow(true), a.size, a, a);
  result.has_both_signs = a.has_both_signs;
  result.pair = a.pair;
  return result;
}

const Number operator-(const Number &a) { return exactly(a, -a.value, a.is_single); }

const Number operator+(const Number &a, const Number &b) {
  const bool is_single = a.is_single && b.is_single;
  const double value = is_single ? float(a.value) + float(b.value) : a.value + b.value;
  if (is_exactly(a, 0)) return exactly(b, value, is_single);
  if (is_exactly(b, 0)) return exactly(a, value, is_single);
  const bool is_pair = a.origin == Origin::argument && b.origin == Origin::argument;
  const double error = is_pair ? 0 : error_as_term(a, is_single) + error_as_term(b, is_single);
  const double size = larger(size_of(a), a.pair) + larger(size_of(b), b.pair);
  Number sum = rounded(value, is_single, error, is_pair ? 0 : size, a, b);
  sum.pair = is_pair ? size : 0;
  sum.has_both_signs = a.has_both_signs || b.has_both_signs || a.value * b.value < 0;
  return sum;
}

const Number operator-(const Number &a, const Number &b) { return a + -b; }

const Number operator*(const Number &a, const Number &b) {
  const bool is_single = a.is_single && b.is_single;
  const double value = is_single ? float(a.value) * float(b.value) : a.value * b.value;
  if (is_exactly(a, 1)) return exactly(b, value, is_single);
  if (is_exactly(b, 1)) return exactly(a, value, is_single);
  if (!is_bounded(a) || !is_bounded(b)) return rounded(value, is_single, UNBOUNDED, 0, a, b);
  if (value == 0 && (is_exactly(a, 0) || is_exactly(b, 0))) return exactly(Number(), value, is_single);
  // Either factor may be distributed over, but not both: a product of two sums that cancel stays small.
  const double error = a.error * ::fabs(b.value) + ::fabs(a.value) * b.error + a.error * b.error;
  const double lost = size_of(a) != 0 && size_of(b) != 0 ? underflow(is_single) : 0;
  Number product = rounded(value, is_single, error + lost, size_of(a) * size_of(b), a, b);
  product.has_both_signs = a.origin == Origin::constant ? b.has_both_signs : b.origin == Origin::constant && a.has_both_signs;
  return product;
}

const Number operator/(const Number &a, const Number &b) {
  const bool is_single = a.is_single && b.is_single;
  const double value = is_single ? float(a.value) / float(b.value) : a.value / b.value;
  // A divisor is a pole and no edge: one that is all noise may become any other noise.
  if (is_noise(b) || !isfinite(b.value)) return rounded(value, is_single, UNBOUNDED, 0, a, b);
  const double error = (a.error + ::fabs(value) * b.error) / (::fabs(b.value) - b.error);
  const double lost = size_of(a) != 0 ? underflow(is_single) : 0;
  return rounded(value, is_single, error + lost, size_of(a) / ::fabs(b.value), a, b);
}

#define DEFINE_UPDATE(op) \
  void operator op##=(Double &a, const Number &b) { a = a op b; } \
  void operator op##=(Single &a, const Number &b) { a = a op b; }
DEFINE_UPDATE(+) DEFINE_UPDATE(-) DEFINE_UPDATE(*) DEFINE_UPDATE(/)

#define DEFINE_UNARY(name, rule) \
  const Number name(const Number &a) { return rounded(::name(a.value), false, rule(::name, a), 0, a, a); } \
  const Number name##f(const Number &wide) { \
    const Number a = narrowed(wide); \
    return rounded(::name##f(a.value), true, rule(::name, a), 0, a, a); \
  }
BOUNDED_UNARY(DEFINE_UNARY)

#define DEFINE_BINARY(name, rule) \
  const Number name(const Number &a, const Number &b) { \
    return rounded(::name(a.value, b.value), false, rule(::name, a, b), 0, a, b); \
  } \
  const Number name##f(const Number &first, const Number &second) { \
    const Number a = narrowed(first), b = narrowed(second); \
    return rounded(::name##f(a.value, b.value), true, rule(::name, a, b), 0, a, b); \
  }
BOUNDED_BINARY(DEFINE_BINARY)

const Number jn(int order, const Number &a) { return rounded(::jn(order, a.value), false, a.error, 0, a, a); }

const Number yn(int order, const Number &a) {
  const double error = swing([&](double x) { return ::yn(order, x); }, a, UNBOUNDED);
  return rounded(::yn(order, a.value), false, error, 0, a, a);
}

int loosen_columns(const Number *entries, size_t count, size_t columns) {
  for (size_t column = 0; column < columns; ++column) {
    double largest = 0;
    for (size_t at = column; at < count; at += columns) {
      if (entries[at].origin != Origin::constant) return 0;
      largest = larger(largest, ::fabs(entries[at].value));
    }
    for (size_t at = column; at < count; at += columns)
      entries[at].error = larger(entries[at].error, FACTORING * rounding(false) * largest);
  }
  return 0;
}

void bounded_begin(bool is_single, bool multiplies_out) {
  kernel_is_single = is_single;
  kernel_multiplies_out = multiplies_out;
}

long bounded_operations() { return operations; }

size_t bounded_number_bytes() { return sizeof(Number); }

void bounded_fill(Number *numbers, const double *values, size_t count, bool is_single) {
  for (size_t at = 0; at < count; ++at) {
    numbers[at] = exactly(Number(), values[at], is_single);
    numbers[at].origin = Origin::argument;
  }
}

long bounded_first_wrong(const Number *numbers, const double *expected, const double *actual, size_t count) {
  bool overflows = false;
  for (size_t at = 0; at < count; ++at) overflows |= isinf(expected[at]);
  for (size_t at = 0; at < count; ++at) {
    const Number &number = numbers[at];
    if (!isfinite(expected[at]) || !isfinite(number.value) || !is_bounded(number)) continue;
    // A table's zero that the input multiplies first hides from this entry the infinity that reaches another.
    if (overflows && number.value == 0 && number.error < FLT_MIN && isnan(actual[at])) continue;
    // C++ narrows a double literal beside a float under `?:`, where C widens the float.
    const double allowed = number.error + ::fabs(number.value - expected[at]);
    if (!(::fabs(actual[at] - expected[at]) <= allowed)) return at;
  }
  return -1;
}

}  // namespace bounded
