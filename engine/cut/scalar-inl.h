// The number type of an instance that runs one cut at a time. Before including this in its namespace, the
// instance defines `Real`, and `kStride`: the distance from one of its rows to the next.

/// What the step computes with: one `Real` for each of the cuts that it runs side by side.
using Number = Real;
inline constexpr int kLanes = 1;

SWARF_INLINE Number load(const Real* row) { return *row; }
SWARF_INLINE void store(Number value, Real* row) { *row = value; }

/// As in vector-inl.h. One cut leaves no room for more.
using Bundle = Number;
inline constexpr int kBundleRows = 1;
SWARF_INLINE Bundle load_bundle(const Real* rows) { return *rows; }
SWARF_INLINE Bundle repeated(Number value) { return value; }
SWARF_INLINE Number folded(Bundle bundle) { return bundle; }
