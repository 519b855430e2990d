// Complex numbers over those of bounded.hpp. The kernel's `double _Complex` must be spelled `Complex<double>`.

#define BOUNDED_COMPLEX_FUNCTIONS(X) \
  X(cexp, false) X(csin, false) X(ccos, false) X(ctan, false) X(csinh, false) X(ccosh, false) X(ctanh, false) \
  X(csqrt, true) X(clog, true) X(casin, true) X(cacos, true) X(catan, true) X(casinh, true) X(cacosh, true) \
  X(catanh, true)

namespace bounded {

struct Pair {
  Number re, im;

  Pair(const Number &re, const Number &im = 0) : re(re), im(im) {}
  Pair(double real) : re(real), im(0) {}
  Pair(float real) : re(real), im(0) {}
  Pair(int real = 0) : re(real), im(0) {}
};

template <class Real> struct Complex : Pair {
  Complex() {}
  Complex(const Pair &z) : Pair(Real(z.re), Real(z.im)) {}
  Complex(const Number &real) : Complex(Pair(real)) {}
  Complex(double real) : Complex(Pair(real)) {}
};

const Pair I(0.0f, 1.0f);

inline Pair operator-(const Pair &z) { return {-z.re, -z.im}; }
inline Pair operator+(const Pair &z, const Pair &w) { return {z.re + w.re, z.im + w.im}; }
inline Pair operator-(const Pair &z, const Pair &w) { return z + -w; }
inline Pair operator*(const Pair &z, const Pair &w) { return {z.re * w.re - z.im * w.im, z.re * w.im + z.im * w.re}; }
inline bool operator==(const Pair &z, const Pair &w) { return z.re == w.re && z.im == w.im; }
inline bool operator!=(const Pair &z, const Pair &w) { return !(z == w); }

inline Pair operator/(const Pair &z, const Pair &w) {
  const Number size = fabs(w.re) + fabs(w.im), p = w.re / size, q = w.im / size, norm = p * p + q * q;
  const Pair scaled = z * Pair(p / norm, -q / norm);
  return {scaled.re / size, scaled.im / size};
}

#define BOUNDED_COMPLEX_UPDATE(op) \
  template <class Real> void operator op##=(Complex<Real> &z, const Pair &w) { z = z op w; }
BOUNDED_COMPLEX_UPDATE(+) BOUNDED_COMPLEX_UPDATE(-) BOUNDED_COMPLEX_UPDATE(*) BOUNDED_COMPLEX_UPDATE(/)

// A function with a branch cut is given the input's own bits. Another moves with the error in its argument.
template <class Function> Pair called(Function function, const Pair &z, bool has_cut, bool is_single) {
  const auto at = [&](double re, double im) {
    const __complex__ double nearby = {z.re.value + re, z.im.value + im};
    return function(nearby);
  };
  const __complex__ double value = at(-0.0, -0.0);
  double moved = 0;
  for (int side = -1; side <= 1 && !has_cut; side += 2)
    moved += __builtin_cabs(at(side * z.re.error, 0) - value) + __builtin_cabs(at(0, side * z.im.error) - value);
  const bool is_lost = !(moved < __builtin_inf()) || !has_cut && z.re.error + z.im.error > 0.1;
  const auto part = [&](double exact) {
    Number number = is_single ? Number(float(exact)) : Number(exact);
    number.origin = Origin::computed;
    number.error = is_lost ? __builtin_inf() : moved + (is_single ? 1e-5 : 2e-14) * __builtin_cabs(value);
    return number;
  };
  return {part(__real__ value), part(__imag__ value)};
}

#define BOUNDED_COMPLEX_CALL(name, has_cut) \
  inline Pair name(const Pair &z, bool is_single = false) { \
    return called([](__complex__ double at) { return __builtin_##name(at); }, z, has_cut, is_single); \
  } \
  inline Pair name##f(const Complex<Single> &z) { return name(z, true); }
BOUNDED_COMPLEX_FUNCTIONS(BOUNDED_COMPLEX_CALL)

inline Pair cpow(const Pair &z, const Pair &exponent, bool is_single = false) {
  const double power = exponent.re.value;
  if (power >= 2 && power <= 8 && power == int(power)) {
    Pair product = z;
    for (int done = 1; done < power; ++done) product = product * z;
    return product;
  }
  return called([=](__complex__ double at) { return __builtin_cpow(at, power); }, z, true, is_single);
}
inline Pair cpowf(const Complex<Single> &z, const Pair &exponent) { return cpow(z, exponent, true); }

inline Pair conj(const Pair &z) { return {z.re, -z.im}; }
inline Number creal(const Pair &z) { return z.re; }
inline Number cimag(const Pair &z) { return z.im; }
inline Number cabs(const Pair &z) { return hypot(z.re, z.im); }
inline Number carg(const Pair &z) { return atan2(z.im, z.re); }
inline Pair conjf(const Complex<Single> &z) { return conj(z); }
inline Number crealf(const Complex<Single> &z) { return z.re; }
inline Number cimagf(const Complex<Single> &z) { return z.im; }
inline Number cabsf(const Complex<Single> &z) { return hypotf(z.re, z.im); }
inline Number cargf(const Complex<Single> &z) { return atan2f(z.im, z.re); }

}  // namespace bounded
