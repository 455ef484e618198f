#include "engine/report/wav.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <ostream>
#include <stdexcept>
#include <string>

#include "engine/signal/sound/sndfile.h"
#include "engine/studies/simulate/film.h"

namespace swarf {
namespace {

constexpr double kSeconds = 3, kMostWork = 3e8, kMostSeconds = 600;
constexpr double kLobes = 8;  ///< Of the resampling kernel, to either side.
constexpr double kLowestHeard = 20, kPeak = 0.9;

/// Adds one step's impulse, with all that lies above `cutoff` (Hz) left out: Lanczos's windowed sinc.
void spread(std::vector<float>& sound, double time, double impulse, double cutoff) {
  const double reach = kLobes / (2 * cutoff);
  const auto first = static_cast<size_t>(std::max(0.0, std::ceil((time - reach) * kSoundRate)));
  const auto end = static_cast<size_t>((time + reach) * kSoundRate) + 1;
  if (sound.size() < end) sound.resize(end);
  for (size_t i = first; i < end; ++i) {
    const double x = kTurn * cutoff * (static_cast<double>(i) / kSoundRate - time);
    const double kernel = std::abs(x) < 1e-6 ? 1 : kLobes * std::sin(x) * std::sin(x / kLobes) / (x * x);
    sound[i] += static_cast<float>(2 * cutoff * impulse * kernel);
  }
}

/// Takes out the mean, fades both ends so that they do not click, and sets the level.
void finish(std::vector<float>& sound) {
  const double fade = std::min(0.01 * kSoundRate, static_cast<double>(sound.size()) / 4);
  double mean = 0, peak = 0;
  for (const float value : sound) mean += value / static_cast<double>(sound.size());
  for (size_t i = 0; i < sound.size(); ++i) {
    mean += (sound[i] - mean) * kTurn * kLowestHeard / kSoundRate;
    const double gain = std::min(1.0, static_cast<double>(std::min(i, sound.size() - 1 - i)) / fade);
    sound[i] = static_cast<float>((sound[i] - mean) * gain);
    peak = std::max<double>(peak, std::abs(sound[i]));
  }
  for (float& value : sound) value = peak > 0 ? static_cast<float>(value * kPeak / peak) : 0;
}

/// A file in memory, since libsndfile goes back to fill in the header.
struct MemoryFile {
  std::string bytes;
  sf_count_t at = 0;

  static MemoryFile& of(void* self) { return *static_cast<MemoryFile*>(self); }
  static sf_count_t size(void* self) { return std::ssize(of(self).bytes); }
  static sf_count_t tell(void* self) { return of(self).at; }
  static sf_count_t seek(sf_count_t offset, int whence, void* self) {
    return of(self).at = offset + (whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(self) : size(self));
  }
  static sf_count_t write(const void* data, sf_count_t count, void* self) {
    MemoryFile& file = of(self);
    file.bytes.resize(std::max(size(self), file.at + count));
    std::memcpy(file.bytes.data() + file.at, data, count);
    file.at += count;
    return count;
  }
};

}  // namespace

std::vector<float> cut_sound(const CutResult& result, const Progress& progress) {
  const bool rigid = result.loads.peak_displacement == 0;
  const double start = result.recording.samples.front().time;
  std::vector<float> sound;
  double last = 0;
  replay(result, kSeconds, kMostWork, progress, [&](const Sample& sample) {
    if (sample.time - start > kMostSeconds) return;
    const Vec3& source = rigid ? sample.force : sample.velocity;
    last = sample.time - start;
    spread(sound, last, (source.x + source.y + source.z) * sample.duration,
           0.42 * std::min<double>(kSoundRate, 1 / sample.duration));
  });
  sound.resize(static_cast<size_t>(last * kSoundRate) + 1);
  finish(sound);
  return sound;
}

void write_wav(std::ostream& out, std::span<const float> sound) {
  MemoryFile memory;
  SF_VIRTUAL_IO io{MemoryFile::size, MemoryFile::seek, nullptr, MemoryFile::write, MemoryFile::tell};
  SF_INFO format{.samplerate = kSoundRate, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
  SNDFILE* file = SWARF_SNDFILE(sf_open_virtual)(&io, SFM_WRITE, &format, &memory);
  if (file == nullptr)
    throw std::runtime_error(std::string("cannot make a WAV file: ") + SWARF_SNDFILE(sf_strerror)(nullptr));
  SWARF_SNDFILE(sf_write_float)(file, sound.data(), std::ssize(sound));
  SWARF_SNDFILE(sf_close)(file);
  out << memory.bytes;
}

}  // namespace swarf
