#include <anechoic/apps/pic/diagnostics/moments.hpp>
#include <anechoic/apps/pic/kernels/pusher.hpp>
#include <anechoic/apps/pic/storage/selection.hpp>

namespace anechoic::pic {
namespace {

struct Sums {
  /// All sums but the count of particles are weighted. From `across` on come x, x², x u and u², for
  /// y and then for z.
  enum {
    particles,
    weight,
    charge,
    energy,
    energy_squared,
    momentum,
    across = momentum + 3,
    size = across + 8
  };

  double value[size];

  KOKKOS_FORCEINLINE_FUNCTION void add(Particle p, const PositionMap& positions) {
    ANECHOIC_UNROLL
    for (int c = 0; c < 3; ++c) p.u[c] = p.momentum(c);
    const double kinetic =
        (p.u[0] * p.u[0] + p.u[1] * p.u[1] + p.u[2] * p.u[2]) / (1 + gamma_of(p.u));
    value[particles] += 1;
    value[weight] += p.weight;
    value[charge] += p.weight * p[charge_slot];
    value[energy] += p.weight * kinetic;
    value[energy_squared] += p.weight * kinetic * kinetic;
    ANECHOIC_UNROLL
    for (int c = 0; c < 3; ++c) value[momentum + c] += p.weight * p.u[c];
    ANECHOIC_UNROLL
    for (int n = 0; n < 2; ++n) {
      const double x = positions.position(p, 1 + n) - positions.origin[1 + n];
      const double u = p.u[1 + n];
      value[across + 4 * n] += p.weight * x;
      value[across + 4 * n + 1] += p.weight * x * x;
      value[across + 4 * n + 2] += p.weight * x * u;
      value[across + 4 * n + 3] += p.weight * u * u;
    }
  }
};

/// Sums one of `count` parts of a species. A GPU's threads interleave, and a CPU's take a run each.
template <class Real>
struct SumPart {
  ParticleArrays<Real> particles;
  BinOffsets offsets;
  PositionMap positions;
  kernels::Span<double> parts;
  int count;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int part) const {
    const int all = offsets.count();
    const int each = all / count + 1;
    const int stride = kernels::device_shape ? count : 1;
    Sums sums{};
    for (int k = 0, n = kernels::device_shape ? part : part * each; k < each && n < all;
         ++k, n += stride) {
      if (const Particle p = particles.get(n); positions.counts(p)) sums.add(p, positions);
    }
    ANECHOIC_UNROLL
    for (int n = 0; n < Sums::size; ++n) parts[n * count + part] = sums.value[n];
  }
};

struct Part {
  kernels::Span<double> parts;

  KOKKOS_FORCEINLINE_FUNCTION kernels::Tally operator()(const Index& p) const {
    return {parts[p[2]], 0};
  }
};

template <class Real>
std::vector<double> sums_on_device(const ParticleContainer<Real>& container,
                                   const PositionMap& positions) {
  const Execution& execution = container.context().execution;
  std::vector<double> sums(Sums::size);
  const int count = std::min(container.bound() / 64 + 1, kernels::device_shape ? 1 << 16 : 256);
  const kernels::Loan memory(sizeof(Sums) * count);
  const auto parts = kernels::span_of(memory.as<double>(), std::size_t{Sums::size} * count);
  const SumPart<Real> functor{container.arrays(), container.offsets(), positions, parts, count};
  if constexpr (kernels::device_shape) {
    kernels::for_each(execution, "anechoic::pic::moments", count, functor);
  } else {
    kernels::run_on_threads(execution, "anechoic::pic::moments", count, functor);
  }
  kernels::Tallies tallies(execution, Sums::size);
  for (int n = 0; n < Sums::size; ++n)
    tallies.add(n, "anechoic::pic::sum_moments", {{0, 0, n * count}, {1, 1, (n + 1) * count}}, 2,
                Part{parts});
  for (int n = 0; n < Sums::size; ++n) sums[n] = tallies.totals()[n].sum;
  return sums;
}

}  // namespace

template <class Real>
Moments moments_of(const ParticleContainer<Real>& container, const Filter& filter) {
  const Context& context = container.context();
  const PositionMap positions(context.domain, context.step().window_offset);
  std::vector<double> sums;
  if (filter) {
    Sums own{};
    container.source()([&](const std::vector<Particle>& particles) {
      for (const Particle& p : selected(particles, positions, filter)) own.add(p, positions);
    });
    sums.assign(own.value, own.value + Sums::size);
  } else {
    sums = sums_on_device(container, positions);
  }
  sums = context.ranks.sum(sums);
  if (sums[Sums::particles] == 0) return {};
  const auto mean = [&](int n) { return sums[n] / sums[Sums::weight]; };
  const auto root = [](double square) { return std::sqrt(square < 0 ? 0 : square); };
  Moments moments{sums[Sums::particles],
                  sums[Sums::weight] * volume_of_weight(context.domain.grid()),
                  sums[Sums::charge] * volume_of_weight(context.domain.grid()),
                  mean(Sums::energy),
                  root(mean(Sums::energy_squared) - std::pow(mean(Sums::energy), 2)),
                  {},
                  {}};
  for (int c = 0; c < 3; ++c) moments.mean_momentum[c] = mean(Sums::momentum + c);
  for (int n = 0; n < 2; ++n) {
    const int first = Sums::across + 4 * n;
    const double x = mean(first);
    const double u = moments.mean_momentum[1 + n];
    moments.emittance[n] = root((mean(first + 1) - x * x) * (mean(first + 3) - u * u) -
                                std::pow(mean(first + 2) - x * u, 2));
  }
  return moments;
}

template Moments moments_of(const ParticleContainer<float>&, const Filter&);
template Moments moments_of(const ParticleContainer<double>&, const Filter&);

}  // namespace anechoic::pic
