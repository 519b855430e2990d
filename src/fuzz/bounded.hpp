// Builds a C kernel as C++, over numbers that carry the error that a right optimizer may make.
//
// The kernel goes in `namespace bounded`, after `#define double Double` and `#define float Single`.
// Each number's value has the bits that ISO C gives it. bounded.cpp holds the rules for its error.
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define restrict __restrict
#define _Bool bool

// Each function, with the rule for how its result follows an error in its argument.
#define BOUNDED_UNARY(X) \
  X(fabs, gentle) X(sin, gentle) X(cos, gentle) X(atan, gentle) X(tanh, gentle) X(asinh, gentle) X(erf, gentle) \
  X(erfc, gentle) X(j0, gentle) X(j1, gentle) X(cbrt, smooth) X(exp, smooth) X(exp2, smooth) X(expm1, smooth) \
  X(log, smooth) X(log2, smooth) X(log10, smooth) X(log1p, smooth) X(sinh, smooth) X(cosh, smooth) \
  X(atanh, smooth) X(tan, poles) X(tgamma, poles) X(lgamma, poles) X(y0, poles) X(y1, poles) X(sqrt, edge) \
  X(asin, edge) X(acos, edge) X(acosh, edge) X(floor, jump) X(ceil, jump) X(round, jump) X(trunc, jump)
#define BOUNDED_BINARY(X) \
  X(pow, power) X(atan2, angle) X(fmin, extreme) X(fmax, extreme) X(hypot, gentle) X(fdim, gentle) \
  X(copysign, gentle) X(fmod, gentle) X(remainder, gentle)

namespace bounded {

enum class Origin : char { constant, argument, computed };

struct Number {
  double value;
  // How far the output's value may be from this one. Infinite where nothing can be asked of it.
  mutable double error = 0;
  // The total size of its terms, with every product multiplied out.
  double size = 0;
  // For a sum of two arguments, their sizes. They count once the sum grows, since it may then be reordered.
  double pair = 0;
  Origin origin = Origin::constant;
  bool is_single = false;
  // Whether it is a sum with terms of both signs, which cannot keep its sign by construction.
  bool has_both_signs = false;

  constexpr Number() : value(0) {}
  constexpr Number(float literal) : value(literal), is_single(true) {}
  constexpr Number(double literal) : value(literal) {}
  // An integer takes the type of the other operand, as the narrowest real does.
  template <class Integer, class = decltype(Integer() % 1)>
  constexpr Number(Integer integer) : value(integer), is_single(true) {}

  explicit operator bool() const { return value != 0; }
  template <class Integer, class = decltype(Integer() % 1)>
  explicit operator Integer() const { return truncated(); }
  int truncated() const;
};

const Number widened(const Number &);
const Number narrowed(const Number &);
// A value whose bits the output must keep. It inherits no error.
const Number settled(const Number &);
const Number operator-(const Number &);
inline const Number operator+(const Number &a) { return a; }

struct Double : Number {
  constexpr Double() {}
  constexpr Double(double literal) : Number(literal) {}
  Double(const Number &number) : Number(widened(number)) {}
};

struct Single : Number {
  constexpr Single() : Number(0.0f) {}
  constexpr Single(double literal) : Number(float(literal)) {}
  Single(const Number &number) : Number(narrowed(number)) {}
};

#define BOUNDED_ARITHMETIC(op) \
  const Number operator op(const Number &, const Number &); \
  void operator op##=(Double &, const Number &); \
  void operator op##=(Single &, const Number &);
BOUNDED_ARITHMETIC(+) BOUNDED_ARITHMETIC(-) BOUNDED_ARITHMETIC(*) BOUNDED_ARITHMETIC(/)

// A comparison is an edge: it sees the input's own bits, whatever their error.
#define BOUNDED_COMPARISON(op) \
  inline bool operator op(const Number &a, const Number &b) { return a.value op b.value; }
BOUNDED_COMPARISON(<) BOUNDED_COMPARISON(<=) BOUNDED_COMPARISON(>) BOUNDED_COMPARISON(>=)
BOUNDED_COMPARISON(==) BOUNDED_COMPARISON(!=)

#define BOUNDED_DECLARE_UNARY(name, rule) const Number name(const Number &), name##f(const Number &);
#define BOUNDED_DECLARE_BINARY(name, rule) \
  const Number name(const Number &, const Number &), name##f(const Number &, const Number &);
BOUNDED_UNARY(BOUNDED_DECLARE_UNARY)
BOUNDED_BINARY(BOUNDED_DECLARE_BINARY)
const Number jn(int order, const Number &), yn(int order, const Number &);

// `loosen(table)` follows a table's definition, and gives its entries the error of a low-rank factoring.
int loosen_columns(const Number *entries, size_t count, size_t columns);
inline int loosen_columns(const void *, size_t, size_t) { return 0; }

template <class Entry> struct Shape { using Scalar = Entry; static const size_t rows = 0, columns = 0; };
template <class Entry, size_t extent> struct Shape<Entry[extent]> {
  using Inner = Shape<Entry>;
  using Scalar = typename Inner::Scalar;
  static const size_t columns = Inner::columns ? Inner::columns : extent;
  static const size_t rows = Inner::rows ? Inner::rows : Inner::columns ? extent : 0;
};

template <class Table> int loosen(const Table &table) {
  using Scalar = typename Shape<Table>::Scalar;
  const size_t rows = Shape<Table>::rows;
  // One row has nothing to factor. A flat table hides its columns, and counts as one.
  if (rows == 1) return 0;
  return loosen_columns((const Scalar *)&table, sizeof table / sizeof(Scalar), rows ? Shape<Table>::columns : 1);
}

// Stands for C's `void *`, which becomes any pointer.
struct Pointer {
  const void *address;
  template <class Target> operator Target *() const { return (Target *)address; }
};

extern "C" {
// Starts a call. `multiplies_out` allows a product of sums to be expanded.
void bounded_begin(bool is_single, bool multiplies_out);
long bounded_operations();
size_t bounded_number_bytes();
void bounded_fill(Number *numbers, const double *values, size_t count, bool is_single);
// Returns the first entry of `actual` that is further from `expected` than `numbers` allow, or -1.
long bounded_first_wrong(const Number *numbers, const double *expected, const double *actual, size_t count);
}

}  // namespace bounded
