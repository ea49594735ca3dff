#pragma once

// What lets a linear solver be written once, over T = double or Complex.

#include <cmath>
#include <cstring>
#include <genlin/kit/simd.hpp>
#include <type_traits>
#include <vector>

namespace genlin::kit {

/// Laid out as std::complex, whose products check for NaN and whose division calls the library.
struct Complex {
  double re;
  double im;

  Complex() = default;
  constexpr Complex(double real, double imaginary = 0) : re(real), im(imaginary) {}
  Complex operator-() const { return {-re, -im}; }
  friend Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
  friend Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
  friend Complex operator*(Complex a, double b) { return {a.re * b, a.im * b}; }
  friend Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  Complex& operator+=(Complex b) { return *this = *this + b; }
  Complex& operator-=(Complex b) { return *this = *this - b; }
};

template <class T>
inline constexpr bool is_complex = std::is_same_v<T, Complex>;

template <class T>
using Array = std::vector<T, AlignedAllocator<T>>;

template <class T>
T scalar_of(double re, double im) {
  if constexpr (is_complex<T>) {
    return {re, im};
  } else {
    return re;
  }
}

/// Within a factor of sqrt(2) of the modulus, which is enough to choose pivots.
inline double magnitude(double a) { return std::abs(a); }
inline double magnitude(Complex a) { return std::abs(a.re) + std::abs(a.im); }

inline double conjugate(double a) { return a; }
inline Complex conjugate(Complex a) { return {a.re, -a.im}; }

inline double reciprocal(double a) { return 1 / a; }
inline Complex reciprocal(Complex a) {
  const double square = a.re * a.re + a.im * a.im;
  if (std::isnormal(square)) return Complex(a.re, -a.im) * (1 / square);
  const double scale = 1 / magnitude(a);
  const Complex b = a * scale;
  return Complex(b.re, -b.im) * (scale / (b.re * b.re + b.im * b.im));
}

/// Whether both a and 1 / a are finite.
template <class T>
bool is_pivot(T a) {
  return std::isnormal(magnitude(a));
}

/// The vector that `solve` is given, read and written as T.
template <class T>
struct SplitVector {
  double* re;
  double* im;

  T operator[](size_t i) const { return scalar_of<T>(re[i], is_complex<T> ? im[i] : 0); }
  void set(size_t i, T value) const {
    if constexpr (is_complex<T>) {
      re[i] = value.re;
      im[i] = value.im;
    } else {
      re[i] = value;
    }
  }
};

/// A diagonal pivot of I - gamma J is kept unless it has cancelled to below this. The other entries
/// depend on the units of the states, and these pivots do not. Choosing by those would mix
/// equations of very different size, and put noise into states that are exactly 0.
constexpr double sound_pivot_for(bool has_mass_matrix) { return has_mass_matrix ? HUGE_VAL : 1e-2; }

}  // namespace genlin::kit
