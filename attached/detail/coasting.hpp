// The particles that a host has handed over. They feel no force, so each one's track is known from
// the start. It goes once to every rank whose slabs it may touch, and never migrates.
#pragma once

#include <anechoic/attached/detail/coasting_deposit.hpp>
#include <anechoic/attached/detail/currents.hpp>

namespace anechoic::attached::detail {

/// The steps and the shifts that the layers have taken.
struct Clock {
  std::int64_t steps = 0;
  std::int64_t shifts = 0;
};

template <class Real>
class Coasting {
 public:
  /// `currents` has to have all its slabs.
  Coasting(const Shell<Real>& shell, const Currents<Real>& currents, const MaxwellOptions& options);

  /// `moving` tells that a window is under way. Collective.
  void add(const std::vector<Particle>& particles, const Clock& clock, bool moving);
  /// Adds the current of the step that begins now.
  void deposit(const Execution& execution, const Clock& clock);
  /// Forgets those in front of the grid, whose charge a window that starts would take in.
  void drop_ahead(const Clock& clock);

  /// How many particles all ranks have been given so far.
  double count() const { return count_; }
  Numbers save() const;
  /// Collective. Several ranks may give the same track.
  void restore(const Numbers& saved, double count, const Clock& clock);

 private:
  TrackFrame frame_at(const Clock& clock) const;
  /// Whether it lies on or beyond a layer's face, and moves away from the grid there.
  bool leaves(const Track& track, const TrackFrame& frame, bool moving) const;
  bool has_gone(const Track& track, const TrackFrame& frame) const;
  Box points_ahead(const Track& track, const TrackFrame& frame) const;
  void distribute(const std::vector<Track>& tracks, const TrackFrame& frame);
  template <class Condition>
  void drop_if(const Condition& condition);

  const Shell<Real>& shell_;
  const Currents<Real>& currents_;
  DepositTracks<Real> kernel_{};
  std::map<int, Box> hulls_;  ///< Of each rank's slabs.
  std::vector<Track> tracks_;
  double count_ = 0;
  std::size_t uploaded_ = 0;
  kernels::Buffer<Track> on_device_;
  kernels::Buffer<SlabCurrent<Real>> slabs_;
};

}  // namespace anechoic::attached::detail
