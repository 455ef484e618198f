// Rows and vectors of an instance's `Number`. This is a part of step-inl.h.

template <typename Pointer>
SWARF_INLINE Pointer row(Pointer rows, std::ptrdiff_t index) {
  return rows + index * kStride;
}

/// The rows may overlap if `to` comes first.
SWARF_INLINE void copy_rows(Real* to, const Real* from, std::ptrdiff_t count) {
  std::ptrdiff_t i = 0;
  // Two scalars that are read before either is written can move as one.
  for (; i + 1 < count; i += 2) {
    const Number first = load(row(from, i)), second = load(row(from, i + 1));
    store(first, row(to, i));
    store(second, row(to, i + 1));
  }
  if (i < count) store(load(row(from, i)), row(to, i));
}

/// A vector in the machine's frame. Its z is neither read nor written unless it is `kSpatial`.
template <bool kSpatial>
struct Triple {
  Number x, y, z;

  static SWARF_INLINE Triple zero() { return {0, 0, 0}; }

  static SWARF_INLINE Triple load_from(const Real* rows) {
    return {load(rows), load(row(rows, 1)), kSpatial ? load(row(rows, 2)) : Number(0)};
  }

  SWARF_INLINE void store_to(Real* rows) const {
    store(x, rows);
    store(y, row(rows, 1));
    if constexpr (kSpatial) store(z, row(rows, 2));
  }

  SWARF_INLINE Number along(const Triple& direction) const {
    const Number flat = mul_add(y, direction.y, x * direction.x);
    return kSpatial ? mul_add(z, direction.z, flat) : flat;
  }

  SWARF_INLINE Number along(const Components<Real>& direction) const {
    return along(Triple{direction[0], direction[1], direction[2]});
  }

  SWARF_INLINE Number squared() const { return along(*this); }

  SWARF_INLINE void add(const Triple& direction, Number amount) {
    x = mul_add(direction.x, amount, x);
    y = mul_add(direction.y, amount, y);
    if constexpr (kSpatial) z = mul_add(direction.z, amount, z);
  }

  SWARF_INLINE void add(const Components<Real>& direction, Number amount) {
    add(Triple{direction[0], direction[1], direction[2]}, amount);
  }
};

/// The motion of the tool against the workpiece at one site.
template <bool kSpatial>
struct SiteMotion {
  Triple<kSpatial> displacement, velocity;
  Number twist;
};

template <bool kSpatial>
struct Load {
  Triple<kSpatial> force;
  Number torque;

  static SWARF_INLINE Load none() { return {Triple<kSpatial>::zero(), 0}; }

  SWARF_INLINE void add(const Load& other) {
    force.add(other.force, 1);
    if constexpr (kSpatial) torque = torque + other.torque;
  }
};

/// Which part of the period's work is in hand.
struct Moment {
  int step, pace, site;
};
