#include <anechoic/attached/detail/coasting.hpp>
#include <anechoic/attached/detail/require.hpp>
#include <cstring>

namespace anechoic::attached::detail {
namespace {

constexpr std::size_t numbers_a_track = sizeof(Track) / sizeof(double);
/// In cells. A host's own test of the faces has its round-off.
constexpr double on_face = 0.01;

void pack_track(Numbers& numbers, const Track& track) {
  numbers.resize(numbers.size() + numbers_a_track);
  std::memcpy(&numbers[numbers.size() - numbers_a_track], &track, sizeof track);
}

std::vector<Track> unpack_tracks(const Numbers& numbers) {
  std::vector<Track> tracks(numbers.size() / numbers_a_track);
  if (!tracks.empty()) std::memcpy(tracks.data(), numbers.data(), tracks.size() * sizeof(Track));
  return tracks;
}

}  // namespace

template <class Real>
Coasting<Real>::Coasting(const Shell<Real>& shell, const Currents<Real>& currents,
                         const MaxwellOptions& options)
    : shell_(shell), currents_(currents) {
  for (const Region& region : shell.regions().all()) {
    if (region.layer) hulls_[region.rank] = hull(hulls_[region.rank], region.points);
  }
  std::vector<SlabCurrent<Real>> slabs;
  for (const Region& slab : shell.slabs())
    slabs.push_back({slab.points, currents.current(slab.slab), currents.vector_size(slab.slab)});
  slabs_ = {"anechoic::attached::slab_currents", slabs.size()};
  if (!slabs.empty()) slabs_.upload(Execution{}, slabs.data(), slabs.size());

  const Domain& domain = shell.domain();
  const Grid& grid = domain.grid();
  kernel_.slabs = kernels::span_of(slabs_);
  kernel_.slab_count = static_cast<int>(slabs.size());
  kernel_.order = options.shape.order;
  kernel_.planes = grid.cylindrical() ? grid.box().extent(2) : 1;
  kernel_.axis_radius = static_cast<Real>(options.shape.axis_volume / 2);
  kernel_.reached = domain.global();
  double volume = grid.cylindrical() ? 2 * pi * grid.cell_size[1] : 1;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    volume *= grid.cell_size[axis];
    kernel_.passes[axis] = options.shape.filter[axis];
    kernel_.reached = kernel_.reached.grown(axis, options.shape.reach(axis) + 1);
    if (domain.face(axis, low).boundary == Boundary::periodic)
      kernel_.period[axis] = grid.cells[axis];
  }
  for (int c = 0; c < 3; ++c) {
    const double length =
        c < grid.dimensions() ? grid.cell_size[c] : (grid.cylindrical() ? grid.cell_size[1] : 1);
    kernel_.unit[c] = options.j.unit[c] * length / (volume * shell.setup().dt);
  }
}

template <class Real>
TrackFrame Coasting<Real>::frame_at(const Clock& clock) const {
  const Grid& grid = shell_.setup().grid;
  return {static_cast<double>(clock.steps),
          shell_.setup().dt,
          static_cast<double>(clock.shifts),
          {grid.cell_size[0], grid.cell_size[1], grid.cell_size[2]},
          grid.cylindrical()};
}

template <class Real>
bool Coasting<Real>::leaves(const Track& track, const TrackFrame& frame, bool moving) const {
  const Setup& setup = shell_.setup();
  bool outside = false;
  bool leaving = false;
  for (int axis = 0; axis < setup.grid.dimensions(); ++axis) {
    const double x = frame.in_cells(track, axis, 0);
    const int side = 2 * x < setup.grid.cells[axis] ? low : high;
    if ((side == low ? x : setup.grid.cells[axis] - x) > on_face) continue;
    outside = true;
    if (setup.faces[axis][side].layer_cells == 0) continue;
    const double outwards = (side == low ? -1 : 1) * (frame.in_cells(track, axis, 1) - x);
    const bool left_behind = moving && axis == 0 && side == low;
    // Nothing comes back from behind a window at c.
    if (left_behind && setup.window_velocity >= 1) return false;
    leaving = leaving || left_behind || outwards > 0;
  }
  require(outside, "a leaving particle lies inside the grid");
  return leaving;
}

template <class Real>
bool Coasting<Real>::has_gone(const Track& track, const TrackFrame& frame) const {
  bool inside = true;
  for (int axis = 0; axis < shell_.setup().grid.dimensions(); ++axis) {
    if (kernel_.period[axis] > 0) continue;
    const double x = frame.in_cells(track, axis, 0);
    if (x <= kernel_.reached.lo[axis] || x >= kernel_.reached.hi[axis]) return true;
    const bool round = frame.cylindrical && axis == 1;
    inside = inside && (round || x > 1) && x < shell_.setup().grid.cells[axis] - 1;
  }
  // A window may catch up with one, or let it catch up.
  return inside;
}

template <class Real>
Box Coasting<Real>::points_ahead(const Track& track, const TrackFrame& frame) const {
  const Setup& setup = shell_.setup();
  const auto straight = [&](int axis) {
    return kernel_.period[axis] == 0 && !(setup.moving && axis == 0);
  };
  // Along r a track is convex, so its first step gives the longest time there too.
  double steps = 1e15;
  for (int axis = 0; axis < setup.grid.dimensions(); ++axis) {
    const double x = frame.in_cells(track, axis, 0);
    const double pace = frame.in_cells(track, axis, 1) - x;
    if (straight(axis) && (pace > 0 || (pace < 0 && !(frame.cylindrical && axis == 1))))
      steps =
          std::min(steps, ((pace > 0 ? kernel_.reached.hi : kernel_.reached.lo)[axis] - x) / pace);
  }
  Box box = kernel_.reached;
  for (int axis = 0; axis < setup.grid.dimensions(); ++axis) {
    if (!straight(axis)) continue;
    const double x = frame.in_cells(track, axis, 0);
    const double last = frame.in_cells(track, axis, std::max(steps, 0.0) + 1);
    const bool inwards = frame.cylindrical && axis == 1 && frame.in_cells(track, 1, 1) < x;
    const auto index = [](double at) { return static_cast<int>(std::clamp(at, -1e9, 1e9)); };
    box = box.clipped(axis, index(inwards ? 0 : std::min(x, last)) - track_points / 2 - 1,
                      index(std::max(x, last)) + track_points / 2 + 1);
  }
  return box;
}

template <class Real>
void Coasting<Real>::distribute(const std::vector<Track>& tracks, const TrackFrame& frame) {
  std::map<int, Numbers> outgoing;
  for (const Track& track : tracks) {
    const Box ahead = points_ahead(track, frame);
    for (const auto& [rank, box] : hulls_) {
      if (!intersection(box, ahead).empty()) pack_track(outgoing[rank], track);
    }
  }
  const std::vector<Track> own = unpack_tracks(deliver(shell_.setup().ranks, std::move(outgoing)));
  tracks_.insert(tracks_.end(), own.begin(), own.end());
}

template <class Real>
void Coasting<Real>::add(const std::vector<Particle>& particles, const Clock& clock, bool moving) {
  const Setup& setup = shell_.setup();
  const TrackFrame frame = frame_at(clock);
  std::vector<Track> tracks;
  on_all_ranks(setup.ranks, [&] {
    for (const auto& [position, momentum, charge] : particles) {
      const double gamma = std::sqrt(1 + vectors::dot(momentum, momentum));
      require(std::isfinite(gamma + vectors::dot(position, position) + charge),
              "a leaving particle is not finite");
      Track track{0, frame.step, {}, {}, charge};
      for (int axis = 0; axis < 3; ++axis) {
        const bool shifted = axis < setup.grid.dimensions();
        track.start[axis] = position[axis] - (shifted ? setup.grid.origin[axis] : 0);
        track.velocity[axis] = momentum[axis] / gamma;
      }
      track.start[0] += frame.shifts * frame.cell_size[0];
      if (leaves(track, frame, moving) && charge != 0) tracks.push_back(track);
    }
  });
  const double before = count_;
  const std::vector<Numbers> counts = all_gather(setup.ranks, {static_cast<double>(tracks.size())});
  for (int rank = 0; rank < static_cast<int>(counts.size()); ++rank) {
    for (std::size_t n = 0; rank == setup.ranks.rank && n < tracks.size(); ++n)
      tracks[n].id = count_ + static_cast<double>(n);
    count_ += counts[rank].front();
  }
  if (count_ > before) distribute(tracks, frame);
}

template <class Real>
template <class Condition>
void Coasting<Real>::drop_if(const Condition& condition) {
  const auto first = std::find_if(tracks_.begin(), tracks_.end(), condition);
  uploaded_ = std::min<std::size_t>(uploaded_, first - tracks_.begin());
  tracks_.erase(std::remove_if(first, tracks_.end(), condition), tracks_.end());
}

template <class Real>
void Coasting<Real>::drop_ahead(const Clock& clock) {
  const TrackFrame frame = frame_at(clock);
  drop_if([&](const Track& track) {
    return frame.in_cells(track, 0, 0) >= shell_.setup().grid.cells[0] - on_face;
  });
}

template <class Real>
void Coasting<Real>::deposit(const Execution& execution, const Clock& clock) {
  const TrackFrame frame = frame_at(clock);
  // The list goes to the device again when it has shrunk, so that is done seldom.
  if (clock.steps % 16 == 0) drop_if([&](const Track& track) { return has_gone(track, frame); });
  if (tracks_.empty()) return;
  if (tracks_.size() > on_device_.size()) {
    anechoic::detail::fence(execution, "anechoic::attached::tracks");
    on_device_ = {"anechoic::attached::tracks", 2 * tracks_.size()};
    anechoic::detail::fence(Execution{}, "anechoic::attached::tracks");
    uploaded_ = 0;
  }
  if (uploaded_ < tracks_.size())
    on_device_.queue_upload(execution, &tracks_[uploaded_], tracks_.size() - uploaded_, uploaded_);
  uploaded_ = tracks_.size();
  kernel_.tracks = kernels::span_of(on_device_);
  kernel_.frame = frame;
  kernel_.faces = pml::exit_faces(shell_.domain(), frame.dt, currents_.fading());
  kernels::for_each(execution, "anechoic::attached::deposit_tracks",
                    static_cast<int>(tracks_.size()), kernel_);
}

template <class Real>
Numbers Coasting<Real>::save() const {
  Numbers numbers;
  for (const Track& track : tracks_) pack_track(numbers, track);
  return numbers;
}

template <class Real>
void Coasting<Real>::restore(const Numbers& saved, double count, const Clock& clock) {
  tracks_.clear();
  uploaded_ = 0;
  count_ = count;
  distribute(unpack_tracks(saved), frame_at(clock));
  std::sort(tracks_.begin(), tracks_.end(), [](auto& a, auto& b) { return a.id < b.id; });
  const auto same = [](const Track& a, const Track& b) { return a.id == b.id; };
  tracks_.erase(std::unique(tracks_.begin(), tracks_.end(), same), tracks_.end());
}

template class Coasting<float>;
template class Coasting<double>;

}  // namespace anechoic::attached::detail
