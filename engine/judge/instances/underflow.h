#pragma once

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace swarf {

/// While it lives, numbers that underflow on this thread become zero. A mode that rings down in air would
/// otherwise end in subnormal numbers and stay there, and x86 processors are slow with those.
class UnderflowToZero {
 public:
#ifdef __SSE__
  UnderflowToZero() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  ~UnderflowToZero() { _MM_SET_FLUSH_ZERO_MODE(before_); }
  UnderflowToZero(const UnderflowToZero&) = delete;
  UnderflowToZero& operator=(const UnderflowToZero&) = delete;

 private:
  unsigned before_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

}  // namespace swarf
