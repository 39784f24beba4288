#include <anechoic/apps/pic/given_particles.hpp>
#include <anechoic/apps/plan/species_survey.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <iomanip>
#include <numeric>
#include <unordered_map>

namespace anechoic::app {
namespace {

/// Sums over a species, from which its totals follow.
class TotalsSum {
 public:
  SpeciesTotals totals;

  /// Returns γ. `extent` is the length over which the sample is spread evenly.
  double add(double number, const Point& place, const Point& u, const Point& extent = {}) {
    const double gamma = std::hypot(1.0, std::hypot(u[0], u[1], u[2]));
    totals.number += number;
    totals.momentum = std::max(totals.momentum, std::abs(u[0]));
    for (int c = 0; c < 3; ++c) {
      totals.centre[c] += number * place[c];
      totals.size[c] += number * (place[c] * place[c] + extent[c] * extent[c] / 12);
      totals.velocity[c] += number * u[c] / gamma;
    }
    return gamma;
  }

  SpeciesTotals finish() const {
    SpeciesTotals mean = totals;
    for (int c = 0; c < 3 && totals.number > 0; ++c) {
      mean.centre[c] /= totals.number;
      mean.velocity[c] /= totals.number;
      mean.size[c] = std::sqrt(
          std::max(0.0, totals.size[c] / totals.number - mean.centre[c] * mean.centre[c]));
    }
    return mean;
  }
};

/// Every `stride`-th cell of a box, with some sites in each. With modes the third sites count round
/// θ.
struct Scan {
  Box cells;
  Index stride;
  Index sites;

  int runs(int axis) const { return (cells.extent(axis) - 1) / stride[axis] + 1; }
  double points() const {
    return 1.0 * runs(0) * runs(1) * runs(2) * sites[0] * sites[1] * sites[2];
  }

  /// Leaves out cells until few enough points are left, along the axis `kept` last of all.
  Scan thinned(double most_points, int kept = -1) const {
    Scan scan = *this;
    while (scan.points() > most_points) {
      const auto room = [&](int axis) {
        constexpr double fewest_runs = 12;
        return axis == kept && scan.runs(axis) > 1 ? std::min<double>(scan.runs(axis), fewest_runs)
                                                   : scan.runs(axis);
      };

      const int longest = room(0) >= std::max(room(1), room(2)) ? 0 : (room(1) >= room(2) ? 1 : 2);
      if (scan.runs(longest) == 1) break;
      scan.stride[longest] *= 2;
    }
    return scan;
  }
};

/// The axes of the mesh that a formula depends on; with modes, the third is θ.
Axes axes_of(const Formula& formula, const Grid& grid) {
  if (!grid.cylindrical()) return formula.used() & all_axes;
  return (formula.used() & (only(0) | only(1))) |
         (formula.uses(2) || formula.uses(3) ? only(1) | only(2) : 0);
}

Scan whole_lattice(const pic::SpeciesSettings& species, const Grid& grid, const Box& cells) {
  Axes used = axes_of(species.density, grid) | (grid.cylindrical() ? only(1) : 0);
  for (int c = 0; c < 3; ++c)
    used |= axes_of(species.momentum[c], grid) | axes_of(species.temperature[c], grid);
  Scan scan{cells, {1, 1, 1}, {1, 1, 1}};
  for (int axis = 0; axis < 3; ++axis) {
    if (!has(used, axis)) scan.stride[axis] = cells.extent(axis);
    // Random or turned particles fall anywhere in a cell.
    const bool anywhere = species.loading == pic::Loading::random ||
                          (grid.cylindrical() && axis == 2 && grid.modes == 1);
    if (has(axes_of(species.density, grid), axis))
      scan.sites[axis] = std::clamp(species.per_cell[axis], anywhere ? 8 : 1, 64);
  }
  return scan;
}

class LatticeSampler {
 public:
  LatticeSampler(const pic::SpeciesSettings& species, const Grid& grid, const Scan& scan,
                 int checked_planes)
      : species_(species), grid_(grid), scan_(scan), checked_planes_(checked_planes) {}

  SpeciesSurvey survey() {
    counts_.assign(scan_.runs(0) + 1, 0);
    const Box runs{{}, {scan_.runs(0), scan_.runs(1), scan_.runs(2)}};
    const auto each = [&](const auto& visit) {
      for_each_point(runs, [&](const Index& run) {
        for_each_point({{}, scan_.sites}, [&](const Index& site) { visit(sample_at(run, site)); });
      });
    };
    for_each_batch<Sample>(each, [&](const std::vector<Sample>& batch) { take(batch); });
    std::partial_sum(counts_.begin(), counts_.end(), counts_.begin());
    sum_.totals.particles = counts_.back();
    return {sum_.finish(), counts_, scan_.stride[0]};
  }

 private:
  struct Sample {
    Index run;
    pic::Where where;
    Point extent;  ///< The length that it stands for, along the axes on which it is alone.
    double cells;  ///< How many cells it stands for.
  };

  Sample sample_at(const Index& run, const Index& site) const {
    Sample sample{run, {}, {}, 1.0 / (scan_.sites[0] * scan_.sites[1] * scan_.sites[2])};
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      const int first = run[axis] * scan_.stride[axis];
      const int cells = std::min(scan_.stride[axis], scan_.cells.extent(axis) - first);
      sample.cells *= cells;
      if (scan_.runs(axis) == 1 && scan_.sites[axis] == 1)
        sample.extent[axis] = cells * grid_.cell_size[axis];
      sample.where[axis] = grid_.position(axis, scan_.cells.lo[axis] + first + (cells - 1) / 2) +
                           (site[axis] + 0.5) / scan_.sites[axis] * grid_.cell_size[axis];
    }
    if (grid_.cylindrical()) {
      const double angle = 2 * pi * (site[2] + 0.5) / scan_.sites[2];
      sample.where[2] = sample.where[1] * std::cos(angle);
      sample.where[3] = sample.where[1] * std::sin(angle);
    }
    return sample;
  }

  /// A formula's values, which have to lie within bounds where the run surely loads them.
  std::vector<double> bounded(const Formula& formula, const std::vector<pic::Where>& places,
                              double least) const {
    std::vector<double> values;
    formula.unchecked().evaluate(places, values);
    for (std::size_t n = 0; n < values.size(); ++n) {
      if (values[n] >= least && values[n] <= pic::highest_momentum) continue;
      if (places[n][0] < grid_.position(0, checked_planes_)) {
        formula.checked(places[n].data(), values[n]);
        formula.refuse(places[n].data(), text("is ", values[n], "; keep it between ", least,
                                              " and ", pic::highest_momentum));
      }
      values[n] = 0;
    }
    return values;
  }

  void take(const std::vector<Sample>& batch) {
    std::vector<pic::Where> places;
    places.reserve(batch.size());
    for (const Sample& sample : batch) places.push_back(sample.where);
    std::vector<double> densities;
    species_.density.or_zero().evaluate(places, densities);
    std::vector<std::size_t> filled;
    for (std::size_t n = 0; n < batch.size(); ++n) {
      if (densities[n] <= 0) continue;
      places[filled.size()] = places[n];
      filled.push_back(n);
    }
    places.resize(filled.size());
    std::array<std::vector<double>, 3> u;
    std::array<std::vector<double>, 3> temperature;
    for (int c = 0; c < 3; ++c) {
      u[c] = bounded(species_.momentum[c], places, -pic::highest_momentum);
      temperature[c] = bounded(species_.temperature[c], places, 0);
    }
    for (std::size_t n = 0; n < filled.size(); ++n) {
      add(batch[filled[n]], densities[filled[n]], {u[0][n], u[1][n], u[2][n]},
          (temperature[0][n] + temperature[1][n] + temperature[2][n]) / 3);
    }
  }

  void add(const Sample& sample, double density, const Point& u, double temperature) {
    const Point place{sample.where[0], sample.where[1], grid_.cylindrical() ? 0 : sample.where[2]};
    const double volume =
        pic::volume_of_weight(grid_) * (grid_.cylindrical() ? place[1] / grid_.cell_size[1] : 1);
    const double gamma = sum_.add(density * sample.cells * volume, place, u, sample.extent);
    counts_[sample.run[0] + 1] +=
        sample.cells * static_cast<double>(Box{{}, species_.per_cell}.volume());
    if (!(std::exchange(cell_, sample.run) == sample.run)) in_cell_ = 0;
    in_cell_ += density / gamma / (scan_.sites[0] * scan_.sites[1] * scan_.sites[2]);
    SpeciesTotals& totals = sum_.totals;
    totals.density = std::max(totals.density, density);
    totals.density_in_cell = std::max(totals.density_in_cell, in_cell_);
    if (temperature > 0)
      totals.debye_length = std::min(totals.debye_length,
                                     std::sqrt(temperature / density) / std::abs(species_.charge));
  }

  const pic::SpeciesSettings& species_;
  const Grid& grid_;
  Scan scan_;
  int checked_planes_;
  TotalsSum sum_;
  std::vector<double> counts_;
  Index cell_{};
  double in_cell_ = 0;
};

Box cells_of(const Grid& grid, int planes) {
  return {{}, {planes, grid.cells[1], grid.dimensions() == 3 ? grid.cells[2] : 1}};
}

}  // namespace

double SpeciesSurvey::count_before(double plane) const {
  const double place = std::min(plane / cells_a_run, static_cast<double>(counts.size() - 1));
  const auto run = static_cast<std::size_t>(place);
  return counts[run] +
         (place - std::floor(place)) * (counts[std::min(run + 1, counts.size() - 1)] - counts[run]);
}

SpeciesSurvey survey_lattice(const pic::SpeciesSettings& species, const DeckGrid& grid, int planes,
                             int checked_planes) {
  constexpr double most_points = 2e6;
  if (species.density.zero()) return {};
  const Scan whole = whole_lattice(species, grid, cells_of(grid, planes));
  SpeciesSurvey survey =
      LatticeSampler(species, grid, whole.thinned(most_points, 0), checked_planes).survey();
  if (whole.points() <= most_points) return survey;
  const auto look_again = [&](const Scan& scan) {
    SpeciesSurvey other = LatticeSampler(species, grid, scan, checked_planes).survey();
    // The scan that finds far more has met something thin that the other has missed.
    if (other.totals.number > 1.1 * survey.totals.number) std::swap(survey, other);
    survey.totals.density_in_cell =
        std::max(survey.totals.density_in_cell, other.totals.density_in_cell);
  };
  for (int axis = 1; axis < grid.dimensions(); ++axis) {
    if (whole.runs(axis) > 1) look_again(whole.thinned(most_points, axis));
  }
  if (planes > grid.cells[0])
    look_again(whole_lattice(species, grid, cells_of(grid, grid.cells[0])).thinned(most_points, 0));
  return survey;
}

double share_loaded(const pic::SpeciesSettings& species, const SpeciesTotals& totals,
                    const DeckGrid& grid, int planes) {
  constexpr double narrow = 10;  // Sites in a root mean square.
  Scan loaded = whole_lattice(species, grid, cells_of(grid, planes));
  Axes refined = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const double size = totals.size[axis] / grid.cell_size[axis];
    if (!has(axes_of(species.density, grid), axis) || size * species.per_cell[axis] > narrow)
      continue;
    const double centre = (totals.centre[axis] - grid.origin[axis]) / grid.cell_size[axis];
    loaded.cells = loaded.cells.clipped(axis, static_cast<int>(centre - 6 * size - 2),
                                        static_cast<int>(centre + 6 * size + 3));
    refined |= only(axis);
  }
  if (refined == 0 || species.loading == pic::Loading::random) return 1;
  Scan fine = loaded;
  for (int axis = 0; axis < 3; ++axis) {
    if (has(refined, axis))
      fine.sites[axis] = std::max(fine.sites[axis], refined == all_axes ? 12 : 48);
  }
  // Both take the same cells, so what is left out does not matter.
  loaded.stride = fine.stride = fine.thinned(1e6).stride;
  const double integral = LatticeSampler(species, grid, fine, 0).survey().totals.number;
  return integral > 0 ? LatticeSampler(species, grid, loaded, 0).survey().totals.number / integral
                      : 1;
}

SpeciesSurvey survey_given(const Entry& key, const pic::SpeciesSettings& species,
                           const Input& input) {
  const DeckGrid& grid = input.grid;
  TotalsSum inside;
  TotalsSum all;
  // By node, the density and the density over γ.
  std::unordered_map<std::int64_t, std::array<double, 2>> nodes;
  const auto add = [&](std::uint64_t /*row*/, const pic::Phase& phase) {
    all.add(phase.number, phase.position, phase.momentum);
    const std::optional<pic::Particle> p = pic::particle_at(phase, grid, 0);
    if (!p) return;
    const auto& [x, y, z] = phase.position;
    const double gamma = inside.add(
        phase.number, grid.cylindrical() ? Point{x, std::hypot(y, z), 0} : phase.position,
        phase.momentum);
    SpeciesTotals& totals = inside.totals;
    totals.particles += 1;
    const double density = p->weight / (grid.cylindrical() ? std::max(0.125, 1.0 * p->node[1]) : 1);
    auto& sums =
        nodes[(std::int64_t{p->node[0]} * (grid.cells[1] + 1) + p->node[1]) * (grid.cells[2] + 1) +
              p->node[2]];
    totals.density = std::max(totals.density, sums[0] += density);
    totals.density_in_cell = std::max(totals.density_in_cell, sums[1] += density / gamma);
  };
  try {
    pic::for_each_given(species, grid, input.units, add);
  } catch (const std::runtime_error& error) {
    const std::string file = species.file ? species.file->path.string() : "";
    throw InputError(
        (std::string(error.what()).find(file) == std::string::npos ? file + ": " : "") +
        error.what());
  } catch (const std::out_of_range&) {
    throw InputError("the file has an attribute without a value");
  }
  const SpeciesTotals whole = all.finish();
  if (whole.number == 0) throw InputError("holds no particles");
  const double outside = 1 - inside.totals.number / whole.number;
  const std::string message =
      text(std::setprecision(3), 100 * outside,
           " % of its charge lies outside the box, and its centre is at [", whole.centre[0], ", ",
           whole.centre[1], ", ", whole.centre[2], "]; ",
           species.file ? "see file_shift and file_axis" : "move it", ", or enlarge the box");
  if (inside.totals.number == 0) throw InputError(message);
  // A Gaussian has some tail beyond any box.
  if (outside > (species.bunch ? 1e-3 : 0)) key.warn(message);
  return {inside.finish(), {0, inside.totals.particles}, grid.cells[0]};
}

}  // namespace anechoic::app
