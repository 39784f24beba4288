#include <anechoic/core/detail/yee/walls.hpp>

namespace anechoic::detail {
namespace {

template <class Real>
struct Tangential {
  static constexpr bool merges = true;
  Array<Real> first;
  Array<Real> second;

  KOKKOS_FORCEINLINE_FUNCTION void scale(const Index& p, Real factor) const {
    first(p) *= factor;
    second(p) *= factor;
  }
  KOKKOS_FORCEINLINE_FUNCTION void clear(const Index& p) const {
    first(p) = 0;
    second(p) = 0;
  }
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const { clear(p); }
};

template <class Real>
Tangential<Real> tangential(const Vector<Real>& field, int axis) {
  return {field[(axis + 1) % 3], field[(axis + 2) % 3]};
}

// Only a low face needs this: the node of a high face is a ghost, and stays zero.
template <class Real>
class Conductor : public Term<Real> {
 public:
  explicit Conductor(int axis) : axis_(axis) {}

  void after_e(const Stage<Real>& stage) override { constrain(stage); }

  void constrain(const Stage<Real>& stage) override {
    stage.schedule.add("anechoic::wall::conductor", stage.box.clipped(axis_, 0, 1),
                       tangential(stage.e, axis_));
  }

 private:
  int axis_;
};

template <class Real>
struct OpenWall {
  static constexpr bool merges = true;
  Tangential<Real> e;
  Tangential<Real> b_outside;
  Tangential<Real> b_inside;
  Real keep;
  Real first_mirror;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    e.scale(p, keep);
    b_outside.first(p) = -first_mirror * b_inside.first(p);
    b_outside.second(p) = -b_inside.second(p);
  }
};

// The points beyond the wall are left at zero, for a moving window to take in.
template <class Real>
struct CloseWall {
  static constexpr bool merges = true;
  Tangential<Real> e;
  Tangential<Real> b_outside;
  Array<Real> e_normal_outside;
  Real gain;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    e.scale(p, gain);
    b_outside.clear(p);
    e_normal_outside(p) = 0;
  }
};

// Walls that meet write beside each other's points, so only those of one axis share a launch.
constexpr const char* open_labels[3] = {"anechoic::wall::silver_muller_open_x",
                                        "anechoic::wall::silver_muller_open_y",
                                        "anechoic::wall::silver_muller_open_z"};
constexpr const char* close_labels[3] = {"anechoic::wall::silver_muller_close_x",
                                         "anechoic::wall::silver_muller_close_y",
                                         "anechoic::wall::silver_muller_close_z"};

// The wall's node owns half a cell, on whose outer side B = n × E. With that E taken as the mean
// of both time levels, (1 + g) E' = (1 − g) E + dt curl B, where g = dt/Δ and the curl sees B
// mirrored with the opposite sign. The wall can only take energy out, also where walls meet.
template <class Real>
class SilverMuller : public Term<Real> {
 public:
  SilverMuller(const Grid& grid, int axis, int side)
      : axis_(axis),
        node_(side == low ? 0 : grid.cells[axis]),
        outside_(side == low ? -1 : 0),
        cell_size_(grid.cell_size[axis]),
        first_mirror_(grid.cylindrical() && axis == 1 ? (node_ - 0.5) / (node_ + 0.5) : 1) {}

  void before_e(const Stage<Real>& stage) override {
    stage.schedule.add(
        open_labels[axis_], nodes(stage),
        OpenWall<Real>{tangential(stage.e, axis_), b_at(stage, outside_),
                       b_at(stage, -1 - outside_), static_cast<Real>(1 - stage.dt / cell_size_),
                       static_cast<Real>(first_mirror_)});
  }

  void after_e(const Stage<Real>& stage) override {
    stage.schedule.add(close_labels[axis_], nodes(stage),
                       CloseWall<Real>{tangential(stage.e, axis_), b_at(stage, outside_),
                                       stage.e[axis_].moved(axis_, -outside_),
                                       static_cast<Real>(1 / (1 + stage.dt / cell_size_))});
  }

 private:
  Box nodes(const Stage<Real>& stage) const { return stage.box.clipped(axis_, node_, node_ + 1); }

  Tangential<Real> b_at(const Stage<Real>& stage, int offset) const {
    const Tangential<Real> b = tangential(stage.b, axis_);
    return {b.first.moved(axis_, -offset), b.second.moved(axis_, -offset)};
  }

  int axis_;
  int node_;
  int outside_;  ///< The index of the half point beyond the wall, less that of the node.
  double cell_size_;
  double first_mirror_;  ///< At the outer radius it is r Bθ that is mirrored.
};

template <class Real>
struct Image {
  static constexpr bool merges = true;

  Array<Real> ghost;
  Array<Real> original;
  Real sign;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ghost(p) = sign * original(p);
  }
};

// The images of one axis include those of the axes before, so each has its own launch.
constexpr const char* image_labels[3] = {"anechoic::wall::image_x", "anechoic::wall::image_y",
                                         "anechoic::wall::image_z"};

}  // namespace

// Tangential E is odd about a conductor, and normal E even. An absorbing wall mirrors tangential B
// with the opposite sign, so E has the reverse there. Other images would lower the time step's
// limit.
template <class Real>
void plan_images(Schedule& schedule, const Domain& domain, const Vector<Real>& e) {
  const Grid& grid = domain.grid();
  Box stored = domain.owned();
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    stored = stored.grown(axis, domain.stencil().ghosts()[axis]);
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    for (int c = 0; c < 3 && domain.mirrors(axis, side); ++c) {
      const int distance = c == axis ? 1 : 2;
      const int ghost = side == low ? -1 : grid.cells[axis] + distance - 1;
      const int to_ghost = side == low ? -distance : distance;
      if (!stored.contains(axis, ghost) || !stored.contains(axis, ghost - to_ghost)) continue;
      const bool odd = (c == axis) == domain.face(axis, side).radiates();
      schedule.add(image_labels[axis], stored.plane(axis, ghost),
                   Image<Real>{e[c], e[c].moved(axis, to_ghost), Real(odd ? -1 : 1)},
                   Schedule::Role::unpack);
    }
  }
}

template <class Real>
void add_walls(Maxwell<Real>& solver) {
  const Domain& domain = solver.domain();
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    if (domain.face(axis, low).boundary == Boundary::conductor) {
      solver.add(std::make_shared<Conductor<Real>>(axis));
    }
    for (const int side : {low, high}) {
      if (domain.face(axis, side).radiates()) {
        solver.add(std::make_shared<SilverMuller<Real>>(domain.grid(), axis, side));
      }
    }
  }
}

template void plan_images(Schedule&, const Domain&, const Vector<float>&);
template void plan_images(Schedule&, const Domain&, const Vector<double>&);
template void add_walls(Maxwell<float>&);
template void add_walls(Maxwell<double>&);

}  // namespace anechoic::detail
