// The slabs of layer round a host's boxes, whatever their equation. Each slab is an ordinary solver
// on a box of the whole domain. This class joins them to each other and to the host.
#pragma once

#include <anechoic/attached/detail/regions.hpp>
#include <anechoic/attached/detail/route.hpp>
#include <anechoic/attached/detail/saved_state.hpp>
#include <anechoic/attached/setup.hpp>
#include <anechoic/core/window.hpp>
#include <deque>

namespace anechoic::attached::detail {

template <class HostBox>
std::vector<Box> cells_of(const std::vector<HostBox>& boxes) {
  std::vector<Box> cells;
  cells.reserve(boxes.size());
  for (const HostBox& box : boxes) cells.push_back(box.cells);
  return cells;
}

/// One array of one of the host's boxes.
template <class Real>
class HostField {
 public:
  /// Throws std::invalid_argument if it lacks a ghost.
  HostField(const std::string& name, const Domain& on_box, Stagger stagger,
            const HostArray<Real>& array, bool on_host, double unit = 1, double background = 0,
            const Width& ghosts = 1);

  Endpoint<Real> end(int rank, const Box& box) const;
  /// All the points of its memory, but for the modes' planes.
  const Box& held() const { return held_; }
  /// Its values as the host stores them, in C order. It waits for the device.
  Numbers read(const Execution& execution, const Box& box) const;

 private:
  Field<Real> field_;
  Box held_;
  std::vector<std::ptrdiff_t>
      planes_;  ///< Where the modes' planes begin, for an array on the host.
  bool on_host_;
  double unit_;
  double background_;
};

/// Fields are known by their index in a solver's state(). The host has the first `shared_fields`.
template <class Real>
class Shell {
 public:
  using FieldIndices = std::vector<int>;
  using Copies = std::vector<Copy<Real>>;

  /// Behind each face with a layer, the slabs also hold `rim` planes of the host's cells.
  /// Collective.
  Shell(const Setup& setup, std::vector<Box> boxes, int shared_fields, const ByFace<int>& rim);

  const Setup& setup() const { return setup_; }
  const Domain& domain() const { return domain_; }
  /// The points that no slab holds.
  const Box& interior() const { return interior_; }
  const Regions& regions() const { return regions_; }
  const std::vector<Region>& slabs() const { return slabs_; }
  Domain on_box(int box) const;
  Domain on_slab(const Region& slab) const;

  /// Add each box and each slab, in their order, before any of the calls below.
  void add_box(std::vector<HostField<Real>> fields) { hosts_.push_back(std::move(fields)); }
  void add_slab(const State<Real>& state);

  /// The new route lives as long as the shell, and follows its shifts.
  Route<Real>& add_route(typename Route<Real>::ListCopies list_copies);
  /// The copies that fill the ghosts of slabs and host, and the host's nodes that are the layers'.
  Copies to_ghosts(const FieldIndices& fields) const { return to_ghosts(fields, links_); }
  Copies to_ghosts(const FieldIndices& fields, const std::vector<Link>& links) const;
  /// The copies that give the host the plane that a shift has brought in from the front layer, if
  /// no rim holds it.
  Copies to_last_plane(const FieldIndices& fields) const;

  /// Lets plan(slab, schedule) queue a pass for each slab, and runs those. `kind` tells apart the
  /// passes whose kernels differ.
  void run(const Execution& execution, int kind, const std::function<void(int, Schedule&)>& plan);

  /// The layers take what the host has on the faces.
  void take_faces(const Execution& execution) { take_faces_->run(execution); }
  /// Moves the slabs, each after depart(slab, schedule) if that is given. Ghosts are then out of
  /// date.
  void shift(const Execution& execution,
             const std::function<std::vector<Repeated<Real>>(int, Schedule&)>& depart = {});
  /// Call it once the slabs' kernels have changed.
  void mark_stale();

  Numbers save(const Execution& execution, const Progress& progress) const {
    return save_state(execution, setup_, states_, progress);
  }
  Progress restore(const Execution& execution, const Numbers& saved) {
    return restore_state(execution, setup_, states_, saved);
  }

 private:
  Endpoint<Real> end(const Region& region, int field, const Box& box) const;
  Copies from_faces() const;
  Copies from_ahead() const;
  void plan_clear_rear(const Region& slab, Schedule& schedule) const;

  Setup setup_;
  Domain domain_;
  std::vector<Box> boxes_;
  int shared_fields_;
  Box interior_;
  Regions regions_;
  std::vector<Region> slabs_;
  std::vector<Link> links_;
  std::vector<std::vector<HostField<Real>>> hosts_;
  std::vector<State<Real>> states_;
  std::vector<Window<Real>> windows_;
  Schedule schedule_;
  std::vector<Schedule> of_slabs_;
  std::array<std::vector<anechoic::detail::JobTable>, 4> tables_;
  std::deque<Route<Real>> routes_;
  Route<Real>* take_faces_;
  Route<Real>* take_ahead_;
};

}  // namespace anechoic::attached::detail
