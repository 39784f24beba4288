// A species that streams along x ahead of a window. Its formulas hold at t = 0, and each particle
// flies freely from its site until it first lies inside the front face.
#pragma once

#include <anechoic/apps/pic/loading/lattice_loader.hpp>
#include <limits>
#include <set>

namespace anechoic::pic {

class Inflow {
 public:
  Inflow(const SpeciesSettings& settings, const Context& context);

  /// This rank's particles that come in by the start of a step, at their places then. Ask for the
  /// steps in order, from any on.
  std::vector<Particle> arrivals(const LatticeLoader& loader, std::int64_t step);

 private:
  static constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

  /// How many cells a site lies ahead of the front at a step. `speed` is in cells a step.
  double lead(std::int64_t cell, double part, double speed, std::int64_t step) const;
  /// The first step at which that is negative, or `never` if the run ends before.
  std::int64_t entry_step(std::int64_t cell, double part, double speed) const;
  /// Adds to `now` those of a plane that enter at a step, and notes when the next do. With null,
  /// that step is still to come.
  void visit(const LatticeLoader& loader, std::int64_t cell, std::int64_t step,
             std::vector<Particle>* now);

  const Context& context_;
  const WindowPath& window_;
  double courant_;  ///< Δt/Δx
  /// The least and the most cells that a particle can go along x in a step.
  std::array<double, 2> speeds_;
  std::optional<std::int64_t> next_cell_;  ///< The first plane that has not been looked at.
  std::set<std::pair<std::int64_t, std::int64_t>>
      due_;  ///< A step, and a plane with particles that enter then.
};

}  // namespace anechoic::pic
