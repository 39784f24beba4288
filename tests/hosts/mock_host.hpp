// What a host does between its own boxes, done plainly through the whole grid.
#pragma once

#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/attached/detail/regions.hpp>
#include <anechoic/attached/setup.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <anechoic/core/window.hpp>
#include <anechoic/pml/maxwell.hpp>

#include "envelope/support.hpp"

namespace anechoic::test {

inline attached::Setup small_setup(Geometry geometry, bool moving, bool wraps = false) {
  const Grid grid =
      geometry == Geometry::azimuthal_modes
          ? cylinder(7, 5, 1, 1.2, 2)
          : centred_grid({7, 5, geometry == Geometry::cartesian_3d ? 6 : 0}, {1, 1.2, 0.9});
  attached::Setup setup{grid, 0.3, attached::all_round(grid, 3)};
  setup.faces[0][high] = layer(2);
  if (wraps) setup.faces[grid.cylindrical() ? 0 : 1] = {periodic, periodic};
  setup.moving = moving;
  setup.profiles = on_all_faces<pml::Profile>(pml::Polynomial{4, 2, 2, 2, 0});
  setup.ranks = mpi::Communicator().ranks();
  return setup;
}

inline Maxwell<double> any_solver(const Domain& domain, double dt,
                                  const ByFace<pml::Profile>& profiles,
                                  const std::optional<HostFields<double>>& host = {}) {
  return (domain.grid().cylindrical() ? am_modes::make_solver<double>
                                      : pml::make_solver<double>)(domain, dt, profiles, host);
}

/// This rank's boxes, of a grid that is cut in two along each of the given axes.
inline std::vector<Box> own_boxes(const Grid& grid, Axes cut) {
  std::vector<Box> boxes{grid.box()};
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    for (std::size_t n = 0, count = boxes.size(); n < count && has(cut, axis); ++n) {
      boxes.push_back(boxes[n].clipped(axis, 3, grid.cells[axis]));
      boxes[n].hi[axis] = 3;
    }
  }
  const mpi::Communicator ranks;
  std::vector<Box> own;
  for (std::size_t n = ranks.rank(); n < boxes.size(); n += ranks.size()) own.push_back(boxes[n]);
  return own;
}

/// One field of the host, on this rank's boxes.
class SpreadField {
 public:
  explicit SpreadField(const Domain& domain, int ghosts = 1)
      : domain_(domain), grid_(domain.grid()), ghosts_(ghosts) {}

  void add(const Box& box, const Array<double>& array) { parts_.push_back({box, array}); }

  Values gather() const {
    Values all(grid_.box().volume());
    const Array<double> whole = packed_array(all.data(), grid_.box());
    for (const auto& part : parts_) {
      const Values values = detail::read_array(Execution{}, part.array, part.box, 2);
      auto value = values.begin();
      for_each_point(part.box, [&](const Index& p) { whole(p) = *value++; });
    }
    return mpi::Communicator().sum(all);
  }

  /// Writes value(p) on the points of the boxes and their ghosts that lie within a box.
  template <class Value>
  void write(const Box& within, const Value& value) const {
    for (const auto& part : parts_) {
      const Box box = intersection(attached::detail::grown(part.box, ghosts_, grid_), within);
      Values values;
      for_each_point(box, [&](const Index& p) { values.push_back(value(p)); });
      detail::write_array(Execution{}, part.array, box, 2, values);
    }
  }

  /// Fills the ghosts between boxes. With a shift of 1 the last plane becomes nonsense.
  void exchange(int shift = 0) const {
    Values all = gather();
    const Array<double> whole = packed_array(all.data(), grid_.box());
    Box within = grid_.box();
    for (int axis = 0; axis < 3; ++axis) {
      if (domain_.face(axis, low).boundary == Boundary::periodic)
        within = within.spanning(axis, -ghosts_, within.hi[axis] + ghosts_);
    }
    write(within, [&](Index p) {
      for (int axis = 0; axis < 3; ++axis)
        p[axis] = (p[axis] + grid_.box().hi[axis]) % grid_.box().hi[axis];
      return p[0] + shift < grid_.cells[0] ? whole(p.moved(0, shift)) : 99;
    });
  }

 private:
  Domain domain_;
  Grid grid_;
  int ghosts_;
  std::vector<detail::Piece<double>> parts_;
};

/// Rough, and the same wherever it is asked.
inline double scatter(const Index& p, int field) {
  return std::sin(12.9 * p[0] + 78.2 * p[1] * p[1] + 37.7 * p[2] * p[0] + 5.3 * field + p[2]);
}

inline void fill_scattered(Field<double>& native, const SpreadField& spread, const Box& closed,
                           int field, double unit = 1, double background = 0) {
  const Box box = intersection(closed, native.owned());
  Values values;
  for_each_point(box, [&](const Index& p) { values.push_back(scatter(p, field)); });
  native.write(Execution{}, box, values);
  spread.write(box, [&](const Index& p) { return scatter(p, field) / unit + background; });
}

inline void shift_once(Window<double>& window, const Domain& domain) {
  Schedule schedule(domain);
  window.plan_shift(schedule, Execution{});
  schedule.run(Execution{});
}

/// Faces without a layer, for the host's own solver on one box.
inline Domain bare_box(const Grid& grid, const Box& box) {
  return Domain(grid, beam_faces(grid, periodic, grid.cylindrical() ? conductor : periodic))
      .on_box(box);
}

}  // namespace anechoic::test
