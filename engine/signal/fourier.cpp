#include "engine/signal/fourier.h"

#include <fftw3.h>

#include <algorithm>
#include <array>
#include <memory>
#include <mutex>
#include <new>

#include "engine/base/opened.h"

#define SWARF_FFTW(name) SWARF_OPENED("libfftw3f.so.3", name)

namespace swarf {
namespace {

/// FFTW's planner is not thread-safe.
std::mutex planner;

/// A transform of one size with its own buffers. Its plan is estimated, since measured plans differ from
/// run to run, and their rounding with them.
class Transform {
 public:
  explicit Transform(size_t size) : size_(size), in_(allocate(size)), out_(allocate(size)) {
    const std::scoped_lock lock(planner);
    plan_ = SWARF_FFTW(fftwf_plan_dft_1d)(static_cast<int>(size), reinterpret_cast<fftwf_complex*>(in_.get()),
                                          reinterpret_cast<fftwf_complex*>(out_.get()), FFTW_FORWARD,
                                          FFTW_ESTIMATE);
  }
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;
  ~Transform() {
    const std::scoped_lock lock(planner);
    SWARF_FFTW(fftwf_destroy_plan)(plan_);
  }

  size_t size() const { return size_; }

  std::span<const std::complex<float>> operator()(std::span<const std::complex<float>> samples) {
    std::copy(samples.begin(), samples.end(), in_.get());
    SWARF_FFTW(fftwf_execute)(plan_);
    out_.get()[0] = 0;
    return {out_.get(), size_};
  }

 private:
  using Buffer = std::unique_ptr<std::complex<float>, decltype(&fftwf_free)>;

  static Buffer allocate(size_t size) {
    Buffer buffer(static_cast<std::complex<float>*>(SWARF_FFTW(fftwf_malloc)(size * sizeof(fftwf_complex))),
                  SWARF_FFTW(fftwf_free));
    if (!buffer) throw std::bad_alloc();
    return buffer;
  }

  size_t size_;
  Buffer in_, out_;
  fftwf_plan plan_ = nullptr;
};

/// The cells of a map at one speed use two sizes in turn, so each thread keeps its last two.
Transform& transform_of(size_t size) {
  thread_local std::array<std::unique_ptr<Transform>, 2> recent;
  if (recent[0] && recent[0]->size() == size) return *recent[0];
  std::swap(recent[0], recent[1]);
  if (!recent[0] || recent[0]->size() != size) recent[0] = std::make_unique<Transform>(size);
  return *recent[0];
}

}  // namespace

std::span<const std::complex<float>> fourier_transform(std::span<const std::complex<float>> samples) {
  return transform_of(samples.size())(samples);
}

}  // namespace swarf
