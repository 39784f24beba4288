// The memory of one species on one rank.
//
// The sorted particles come first, and those that have come since follow. One that is gone keeps
// its place until the next sort. Only the device knows how many a sort has left, so the host goes
// by a bound, and asks only when that outgrows the memory.
#pragma once

#include <anechoic/apps/pic/input/context.hpp>
#include <anechoic/apps/pic/storage/bins.hpp>

namespace anechoic::pic {

/// Where the particles of each bin begin. Kernels are launched for the bound, and stop at count().
struct BinOffsets {
  kernels::Span<int> starts;  ///< Each bin's first particle, and then the first unsorted one.
  int bins;
  int unsorted;

  KOKKOS_FORCEINLINE_FUNCTION int count() const { return starts[bins] + unsorted; }
};

/// A function that is given some particles at a time, in the order in which they are kept.
using Visitor = std::function<void(const std::vector<Particle>&)>;

/// Shows a visitor this rank's particles, the same ones at each call.
using ParticleSource = std::function<void(const Visitor&)>;

template <class Real>
class ParticleContainer {
 public:
  ParticleContainer(const SpeciesSettings& species, const Context& context);

  const Context& context() const { return context_; }

  ParticleArrays<Real> arrays() const;
  BinOffsets offsets() const { return {kernels::span_of(starts_), bins_.count, unsorted_}; }
  int bound() const { return sorted_ + unsorted_; }
  const Bins& bins() const { return bins_; }
  /// How a CPU's threads share out the bins.
  const std::vector<std::vector<Task>>& rounds() const { return rounds_; }
  const std::vector<int>& slots() const { return slots_; }
  /// Between sorts, a count and a list of particles for a kernel to fill.
  kernels::Span<int> list() const { return kernels::span_of(places_); }
  /// Waits for the count of list() and sets it to 0. The list stays until a kernel adds to it.
  int close_list();

  /// Makes room for more particles. Throws std::length_error beyond 2³¹.
  void reserve(std::int64_t more);
  /// append() and sort() wait for the device only if the memory has to grow.
  void append(const std::vector<Particle>& particles);
  void sort();
  /// How many cells the window has moved since the last sort.
  int moved_since_sort() const {
    return static_cast<int>(context_.step().window_offset - sorted_at_);
  }

  /// Removes the particles that a step has listed, and returns them in their order.
  std::vector<Particle> take_departures();
  /// All particles, including those that are gone.
  ParticleSource source() const;

  /// BinOffsets::starts. With them, a restart goes on in the same order.
  std::vector<int> starts() const;
  void set_starts(const std::vector<int>& starts);
  void clear();

 private:
  int count_sorted() const;
  /// Shows a visitor the first `count` of all particles, or of those in list().
  void download(int count, bool departures, const Visitor& visitor) const;

  const Context& context_;
  const Execution& execution_;
  Bins bins_;
  std::vector<std::vector<Task>> rounds_;
  std::vector<int> slots_;  ///< The attributes that are held.
  /// Both lists end with a spare array, into which a sort moves the others in turn.
  std::vector<kernels::Buffer<Real>> reals_;
  std::vector<kernels::Buffer<int>> integers_;
  kernels::Buffer<int> places_;
  kernels::Buffer<int> starts_;
  kernels::Buffer<int> counts_;  ///< One number, for the host or the next kernel.
  mutable kernels::Buffer<Particle> outbox_;
  int capacity_ = 0;
  int sorted_ = 0;  ///< An upper bound, since only the device knows the count.
  int unsorted_ = 0;
  std::int64_t sorted_at_ = 0;  ///< The window's offset at the last sort.
};

}  // namespace anechoic::pic
