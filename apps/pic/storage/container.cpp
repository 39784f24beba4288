#include <algorithm>
#include <anechoic/apps/pic/storage/container.hpp>
#include <anechoic/apps/support/memory.hpp>
#include <limits>
#include <stdexcept>

namespace anechoic::pic {
namespace {

using kernels::Span;
using kernels::span_of;

constexpr int particles_a_transfer = 1 << 14;
constexpr int gone = -1;

template <class Real>
struct Append {
  ParticleArrays<Real> particles;
  BinOffsets offsets;
  Span<Particle> arrivals;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    particles.set(offsets.count() + n, arrivals[n]);
  }
};

template <class Real>
struct Pack {
  ParticleArrays<Real> particles;
  Span<Particle> outbox;
  int first;
  bool departing;
  Span<int> departures;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    const int number = departing ? departures[1 + first + n] : first + n;
    outbox[n] = particles.get(number);
    if (departing) particles.weight(number) = 0;
  }
};

template <class T>
struct CopyRun {
  Span<T> to;
  Span<T> from;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const { to[n] = from[n]; }
};

/// Clears the bins for a sort, and keeps the number of particles in `count`.
struct ResetBins {
  BinOffsets offsets;
  Span<int> count;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int bin) const {
    if (bin == offsets.bins) count[0] = offsets.count();
    offsets.starts[bin] = 0;
  }
};

/// First numbers the particles within each bin, and once the bins' starts are known adds those.
template <class Real>
struct FindPlaces {
  ParticleArrays<Real> particles;
  Bins bins;
  std::int64_t window_offset;
  Span<int> count;
  Span<int> starts;
  Span<int> places;
  bool counting;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    if (n >= count[0] || particles.weight(n) == 0) {
      places[1 + n] = gone;
      return;
    }
    int& start = starts[bins(particles.node_in_box(n, bins.geometry, window_offset))];
    if (counting) {
      places[1 + n] = kernels::device_shape ? Kokkos::atomic_fetch_add(&start, 1) : start++;
    } else {
      places[1 + n] += start;
    }
  }
};

template <class T>
struct Reorder {
  Span<T> to;
  Span<T> from;
  Span<int> places;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    if (const int place = places[1 + n]; place != gone) to[place] = from[n];
  }
};

template <class T>
void reorder(const Execution& execution, std::vector<kernels::Buffer<T>>& arrays, Span<int> places,
             int count) {
  for (std::size_t n = 0; n + 1 < arrays.size(); ++n) {
    kernels::for_each(execution, "anechoic::pic::reorder", count,
                      Reorder<T>{span_of(arrays.back()), span_of(arrays[n]), places});
    std::swap(arrays[n], arrays.back());
  }
}

/// Grows one array at a time, so that the old and the new memory are never both whole.
template <class T>
void enlarge(const Execution& execution, std::vector<kernels::Buffer<T>>& arrays, int kept,
             int capacity) {
  for (kernels::Buffer<T>& array : arrays) {
    const kernels::Buffer<T> larger("anechoic::pic::particles", capacity);
    kernels::for_each(execution, "anechoic::pic::enlarge", kept,
                      CopyRun<T>{span_of(larger), span_of(array)});
    execution.fence();
    array = larger;
  }
}

int first_of(const Execution& execution, const kernels::Buffer<int>& numbers) {
  int first = 0;
  numbers.download(execution, &first, 1);
  return first;
}

}  // namespace

template <class Real>
ParticleContainer<Real>::ParticleContainer(const SpeciesSettings& species, const Context& context)
    : context_(context),
      execution_(context.execution),
      bins_(context.domain),
      rounds_(plan_rounds(context.domain, context.dt,
                          kernels::device_shape ? 1 : execution_.concurrency())),
      slots_(slots_held(bins_.geometry, species)),
      reals_(slots_.size() + 1),
      integers_(integers_of(context.domain.grid()) + 1),
      places_("anechoic::pic::places", 1),
      starts_("anechoic::pic::bins", bins_.count + 1),
      counts_("anechoic::pic::count", 1) {
  kernels::reserve_pinned(particles_a_transfer * sizeof(Particle));
}

template <class Real>
ParticleArrays<Real> ParticleContainer<Real>::arrays() const {
  ParticleArrays<Real> all{};
  for (auto& array : all.reals) array = span_of(reals_[0]);
  for (std::size_t n = 0; n < slots_.size(); ++n) {
    all.reals[slots_[n]] = span_of(reals_[n]);
    all.held |= 1U << slots_[n];
  }
  all.ionisable = all.holds(charge_slot) ? 1 : 0;
  for (std::size_t n = 0; n + 1 < integers_.size(); ++n) all.integers[n] = span_of(integers_[n]);
  return all;
}

template <class Real>
int ParticleContainer<Real>::count_sorted() const {
  kernels::for_each(execution_, "anechoic::pic::count", 1,
                    CopyRun<int>{span_of(counts_), span_of(starts_.data() + bins_.count, 1)});
  return first_of(execution_, counts_);
}

template <class Real>
void ParticleContainer<Real>::reserve(std::int64_t more) {
  if (bound() + more <= capacity_) return;
  sorted_ = count_sorted();
  const std::int64_t needed = bound() + more;
  // Keep some room to spare, or else the next step would have to ask again.
  if (needed + needed / 32 <= capacity_) return;
  constexpr std::int64_t most = std::numeric_limits<int>::max() - (1 << 16);
  if (needed > most)
    throw std::length_error("a species exceeds 2^31 particles on one rank; use more ranks");
  const auto capacity = static_cast<int>(std::min(most, needed + needed / 10 + 1024));
  // Linux grants more than it has, and would kill the run without a word.
  if (!kernels::device_shape) {
    app::require_free_memory(
        static_cast<double>(capacity - capacity_) *
        static_cast<double>(reals_.size() * sizeof(Real) + (integers_.size() + 1) * sizeof(int)));
  }
  enlarge(execution_, reals_, bound(), capacity);
  enlarge(execution_, integers_, bound(), capacity);
  places_ = {};
  places_ = {"anechoic::pic::places", static_cast<std::size_t>(capacity) + 1};
  capacity_ = capacity;
}

template <class Real>
void ParticleContainer<Real>::append(const std::vector<Particle>& particles) {
  reserve(static_cast<std::int64_t>(particles.size()));
  for (std::size_t first = 0; first < particles.size(); first += particles_a_transfer) {
    const std::size_t count = std::min<std::size_t>(particles_a_transfer, particles.size() - first);
    kernels::with_pinned_copy(
        execution_, &particles[first], count * sizeof(Particle), [&](void* copy) {
          kernels::for_each(
              execution_, "anechoic::pic::append", static_cast<int>(count),
              Append<Real>{arrays(), offsets(), span_of(static_cast<Particle*>(copy), count)});
        });
    unsorted_ += static_cast<int>(count);
  }
}

template <class Real>
void ParticleContainer<Real>::sort() {
  sorted_at_ = context_.step().window_offset;
  const int count = bound();
  if (count == 0) return;
  kernels::for_each(execution_, "anechoic::pic::reset_bins", bins_.count + 1,
                    ResetBins{offsets(), span_of(counts_)});
  FindPlaces<Real> find{arrays(),         bins_, sorted_at_, span_of(counts_), span_of(starts_),
                        span_of(places_), true};
  if constexpr (kernels::device_shape) {
    kernels::for_each(execution_, "anechoic::pic::find_places", count, find);
  } else {
    // On one thread, so that the order within a bin stays.
    kernels::run_on_threads(execution_, "anechoic::pic::find_places", 1, [&](int /*task*/) {
      const FindPlaces<Real> own = find;
      for (int n = 0; n < count; ++n) own(n);
    });
  }
  kernels::exclusive_scan(execution_, starts_);
  find.counting = false;
  kernels::for_each(execution_, "anechoic::pic::find_places", count, find);
  reorder(execution_, reals_, span_of(places_), count);
  reorder(execution_, integers_, span_of(places_), count);
  unsorted_ = 0;
  sorted_ = kernels::device_shape ? count : count_sorted();
}

template <class Real>
void ParticleContainer<Real>::download(int count, bool departures, const Visitor& visitor) const {
  for (int first = 0; first < count; first += particles_a_transfer) {
    if (outbox_.size() == 0) outbox_ = {"anechoic::pic::outbox", particles_a_transfer};
    std::vector<Particle> some(std::min(particles_a_transfer, count - first));
    kernels::for_each(execution_, "anechoic::pic::pack", static_cast<int>(some.size()),
                      Pack<Real>{arrays(), span_of(outbox_), first, departures, span_of(places_)});
    outbox_.download(execution_, some.data(), some.size());
    visitor(some);
  }
}

template <class Real>
int ParticleContainer<Real>::close_list() {
  const int count = first_of(execution_, places_);
  const int none = 0;
  if (count > 0) places_.queue_upload(execution_, &none, 1);
  return count;
}

template <class Real>
std::vector<Particle> ParticleContainer<Real>::take_departures() {
  std::vector<Particle> listed;
  download(close_list(), true,
           [&](const auto& some) { listed.insert(listed.end(), some.begin(), some.end()); });
  // Threads list them in any order.
  std::sort(listed.begin(), listed.end(),
            [](const Particle& a, const Particle& b) { return a.id < b.id; });
  return listed;
}

template <class Real>
ParticleSource ParticleContainer<Real>::source() const {
  return [this](const Visitor& visitor) { download(count_sorted() + unsorted_, false, visitor); };
}

template <class Real>
std::vector<int> ParticleContainer<Real>::starts() const {
  std::vector<int> all(starts_.size());
  starts_.download(execution_, all.data(), all.size());
  return all;
}

template <class Real>
void ParticleContainer<Real>::set_starts(const std::vector<int>& starts) {
  starts_.upload(execution_, starts.data(), starts_.size());
  unsorted_ = bound() - starts.back();
  sorted_ = starts.back();
}

template <class Real>
void ParticleContainer<Real>::clear() {
  sorted_ = unsorted_ = 0;
  set_starts(std::vector<int>(starts_.size()));
}

template class ParticleContainer<float>;
template class ParticleContainer<double>;

}  // namespace anechoic::pic
