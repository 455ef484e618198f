// The arithmetic of code that is written once for several number types. These are the scalar forms, which
// also compile for a GPU. engine/cut/vector-inl.h has the same names for vector registers.
#pragma once

#include <cmath>
#include <concepts>
#include <type_traits>

#ifdef __CUDACC__
/// Marks a function that runs on the processor and on a GPU.
#define SWARF_PORTABLE __host__ __device__
#define SWARF_UNROLL
#else
#define SWARF_PORTABLE
#define SWARF_UNROLL _Pragma("GCC unroll 8")
#endif
#define SWARF_INLINED __attribute__((always_inline))
#define SWARF_INLINE SWARF_PORTABLE inline SWARF_INLINED

namespace swarf {

template <typename T>
concept Scalar = std::is_arithmetic_v<T>;
template <typename T>
using Same = std::type_identity_t<T>;

template <Scalar T>
SWARF_INLINE T lesser(T a, Same<T> b) {
  return a < b ? a : b;
}

template <Scalar T>
SWARF_INLINE T greater(T a, Same<T> b) {
  return a > b ? a : b;
}

template <Scalar T>
SWARF_INLINE T bounded(T value, Same<T> low, Same<T> high) {
  return lesser(greater(value, low), high);
}

template <std::floating_point T>
SWARF_INLINE T mul_add(T a, Same<T> b, Same<T> c) {
  return a * b + c;
}

template <std::floating_point T>
SWARF_INLINE T magnitude(T value) {
  return std::abs(value);
}

template <std::floating_point T>
SWARF_INLINE T square_root(T value) {
  return std::sqrt(value);
}

/// The base must be positive.
template <std::floating_point T>
SWARF_INLINE T power(T base, Same<T> exponent) {
  return std::pow(base, exponent);
}

/// `yes` where the condition is above zero, and `no` elsewhere.
template <std::floating_point T>
SWARF_INLINE T where_positive(T condition, Same<T> yes, Same<T> no) {
  return condition > 0 ? yes : no;
}

/// Whether the value is above the bound in any lane.
template <std::floating_point T>
SWARF_INLINE bool any_above(T value, Same<T> bound) {
  return value > bound;
}

}  // namespace swarf
