#include <algorithm>
#include <anechoic/apps/pic/ionisation/ionisation.hpp>

namespace anechoic::pic {
namespace {

constexpr int releases_a_transfer = 1 << 12;

/// This kernel first lists the ions that lose an electron. Once the host knows how many those are,
/// it goes over them again with the same random numbers, and reports each.
template <class Real, Geometry Geom>
struct Ionise {
  ParticleStep<Real, Geom> step;
  BinOffsets offsets;
  kernels::Span<Level<Real>> levels;
  int atomic_number;
  bool ponderomotive;
  Real moving;  ///< 1 if the ions' momenta count, and else 0.
  Real major;   ///< This and `minor` are ElectronCreation::ellipse().
  Real minor;
  std::uint64_t random_key;
  kernels::Span<int> list;
  kernels::Span<Release> outbox;
  int first_listed;  ///< Negative while listing.

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int thread) const {
    const bool listing = first_listed < 0;
    if (listing && thread >= offsets.count()) return;
    const int n = listing ? thread : list[1 + first_listed + thread];
    const ParticleArrays<Real>& ions = step.particles;
    const auto charge = static_cast<int>(ions.reals[charge_slot][n]);
    FieldGather<Real, Geom, 1> gather;
    PotentialGather<Real, Geom, 1> nodes;
    if (charge >= atomic_number || step.locate(n, gather, nodes, 0) == 0) return;
    const GatheredFields<Real> gathered =
        step.in_laboratory(n, gather.sum(0, step.fields, step.modes, step.azimuth_of(n)));
    const Real u[3] = {moving * ions.u(0, n), moving * ions.u(1, n), moving * ions.u(2, n)};
    const Real gamma = gamma_of(u);
    const Real(&f)[6] = gathered.value;
    const Real along = (u[0] * f[0] + u[1] * f[1] + u[2] * f[2]) / (gamma + 1);
    Real force[3];  // γ (E + v × B)
    Real e[3];      // E in the ion's frame
    ANECHOIC_UNROLL
    for (int c = 0; c < 3; ++c) {
      force[c] = gamma * f[c] +
                 (u[(c + 1) % 3] * f[3 + (c + 2) % 3] - u[(c + 2) % 3] * f[3 + (c + 1) % 3]);
      e[c] = force[c] - along * u[c];
    }
    Real of_envelope = 0;
    if (ponderomotive) {
      nodes.locate(0, step.fields, step.node_of(n), step.offsets_of(n));
      of_envelope = nodes.value(0, step.fields, envelope_e_squared);
      // Light along x is Doppler shifted, and its field with it.
      of_envelope = of_envelope > 0 ? of_envelope * (gamma - u[0]) * (gamma - u[0]) : 0;
    }
    const Real squared = e[0] * e[0] + e[1] * e[1] + e[2] * e[2] + major * of_envelope;

    const Real threshold = levels[charge].threshold();
    if (listing && !(squared > threshold * threshold)) return;
    const Strength<Real> strength{std::sqrt(squared), (major - minor) * of_envelope / squared};
    const int electrons = count_leaving(charge, strength, 1 / gamma, ions.id(n));
    if (listing) {
      if (electrons > 0) list[1 + Kokkos::atomic_fetch_add(&list[0], 1)] = n;
      return;
    }
    const Real potential = !ponderomotive ? 0
                                          : 2 * nodes.value(0, step.fields, potential_now) -
                                                nodes.value(0, step.fields, potential_later);
    outbox[thread] = {ions.get(n),
                      charge,
                      electrons,
                      {force[0] / gamma, force[1] / gamma, force[2] / gamma},
                      {strength.peak, strength.swing},
                      potential};
    ions.reals[charge_slot][n] += static_cast<Real>(electrons);
  }

  /// Each level waits for a random time, and the next has what is left of the step. `left` is the
  /// part of a step that passes in the ion's frame.
  KOKKOS_FORCEINLINE_FUNCTION int count_leaving(int charge, const Strength<Real>& strength,
                                                Real left, std::uint64_t id) const {
    Random<Real> random(random_key, id);
    int level = charge;
    for (; level < atomic_number; ++level) {
      const Real wait = -std::log(random.uniform());
      const Real rate = levels[level].rate(strength);
      if (!(wait < rate * left)) break;
      left -= wait / rate;
    }
    return level - charge;
  }
};

}  // namespace

template <class Real>
Ionisation<Real>::Ionisation(const SpeciesSettings& ions, const SpeciesSettings& electrons,
                             const Context& context)
    : moving_(!ions.frozen && !context.as_in_format_2),
      creation_(ions, electrons, context),
      levels_("anechoic::pic::levels", creation_.levels().size()),
      outbox_("anechoic::pic::releases", releases_a_transfer) {
  std::vector<Level<Real>> levels;
  for (const auto& [barrier, power, scale] : creation_.levels())
    levels.push_back(
        {static_cast<Real>(barrier), static_cast<Real>(power), static_cast<Real>(scale)});
  levels_.upload(context.execution, levels.data(), levels.size());
}

template <class Real>
void Ionisation<Real>::release(ParticleContainer<Real>& container, const StepData<Real>& data,
                               std::uint64_t random_key, ParticleContainer<Real>& into) const {
  if (container.bound() == 0) return;
  const Context& context = container.context();
  const auto major = static_cast<Real>(creation_.ellipse()[0]);
  const auto minor = static_cast<Real>(creation_.ellipse()[1]);
  const auto launch = [&](int first_listed, int count) {
    with_geometry(container.bins().geometry, [&](auto geometry) {
      const Ionise<Real, decltype(geometry)::value> functor{{data},
                                                            container.offsets(),
                                                            kernels::span_of(levels_),
                                                            static_cast<int>(levels_.size()),
                                                            context.envelope.has_value(),
                                                            Real(moving_),
                                                            major,
                                                            minor,
                                                            random_key,
                                                            container.list(),
                                                            kernels::span_of(outbox_),
                                                            first_listed};
      kernels::for_each(context.execution, "anechoic::pic::ionise", count, functor);
    });
  };
  launch(-1, container.bound());
  const int listed = container.close_list();
  std::vector<Release> releases(listed);
  for (int first = 0; first < listed; first += releases_a_transfer) {
    const int count = std::min(releases_a_transfer, listed - first);
    launch(first, count);
    outbox_.download(context.execution, &releases[first], count);
  }
  // Threads list them in any order.
  std::sort(releases.begin(), releases.end(),
            [](const Release& a, const Release& b) { return a.ion.id < b.ion.id; });
  std::int64_t all = 0;
  for (const Release& one : releases) all += one.electrons;
  into.reserve(all);
  // A few at a time, since a particle takes more memory on the host than in its container.
  std::vector<Particle> electrons;
  for (const Release& one : releases) {
    creation_.add(one, scrambled(random_key), electrons);
    if (electrons.size() >= 1 << 16) into.append(std::exchange(electrons, {}));
  }
  into.append(electrons);
}

template class Ionisation<float>;
template class Ionisation<double>;

}  // namespace anechoic::pic
