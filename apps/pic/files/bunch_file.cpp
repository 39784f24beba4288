#include <algorithm>
#include <anechoic/apps/pic/files/bunch_file.hpp>
#include <anechoic/apps/pic/files/particle_records.hpp>
#include <anechoic/apps/support/format.hpp>
#include <map>
#include <stdexcept>

namespace anechoic::pic {
namespace {

using app::text;

/// The charge and the mass of the kinds that the attribute speciesType may name.
std::optional<std::array<double, 2>> kind_named(const std::string& name) {
  static const std::map<std::string, std::array<double, 2>> kinds{
      {"electron", {-1, 1}},         {"positron", {1, 1}},    {"proton", {1, 1836.15}},
      {"antiproton", {-1, 1836.15}}, {"muon", {-1, 206.768}}, {"antimuon", {1, 206.768}},
      {"h-", {-1, 1838.15}},         {"h2+", {1, 3673.3}}};
  const auto found = kinds.find(app::lower_case(name));
  return found == kinds.end() ? std::nullopt : std::optional(found->second);
}

class BunchReader {
 public:
  BunchReader(const SpeciesSettings& species, const app::DeckGrid& grid, const Units& units)
      : species_(species),
        file_(*species.file),
        grid_(grid),
        units_(units),
        records_(file_,
                 file_.density ? std::optional(*file_.density * units.density()) : std::nullopt),
        kind_{species.charge, species.mass} {
    if (file_.along_z ? !*file_.along_z : records_.along_x()) labels_ = {"x", "y", "z"};
    require_axes();
    if (records_.has("charge") && records_.count() > 0)
      first_charge_ = records_.read("charge", 0, 1).front();
    if (records_.species().has_attribute("speciesType"))
      kind_ = kind_named(records_.species().text("speciesType")).value_or(kind_);
  }

  void read(const PhaseVisitor& visit) const {
    const double common_time = mean_time();
    double fastest = 0;
    for_each_slab([&](std::uint64_t first, std::uint64_t count) {
      std::vector<Phase> phases = weighed(first, count);
      const std::vector<double> times = records_.read_with_offset("time", first, count);
      for (int axis = 0; axis < 3; ++axis) {
        const auto x = records_.read_with_offset("position/" + labels_[axis], first, count);
        const auto p = records_.read_with_offset("momentum/" + labels_[axis], first, count);
        for (std::size_t n = 0; n < count; ++n) {
          phases[n].position[axis] = x[n] / units_.length() + file_.shift[axis];
          phases[n].momentum[axis] =
              p[n] / (species_.mass * Units::electron_mass * Units::light_speed);
        }
      }
      for (std::size_t n = 0; n < count; ++n) {
        Phase& phase = phases[n];
        if (phase.number == 0) continue;
        const double size = std::hypot(phase.momentum[0], phase.momentum[1], phase.momentum[2]);
        fastest = std::max(fastest, size);
        // Trackers note when each particle passes a plane, so it flies on freely to the common
        // time.
        const double flight = (common_time - times[n]) / units_.time() / std::hypot(1.0, size);
        for (int axis = 0; axis < grid_.position_axes(); ++axis)
          phase.position[axis] += flight * phase.momentum[axis];
        visit(first + n, phase);
      }
    });
    if (fastest > 0 && fastest < 1e-18)
      throw std::runtime_error(
          text("has no γv above ", fastest, "; check the unitSI of its momentum"));
  }

 private:
  template <class Job>
  void for_each_slab(const Job& job) const {
    constexpr std::uint64_t slab = 1 << 18;
    for (std::uint64_t first = 0; first < records_.count(); first += slab)
      job(first, std::min(slab, records_.count() - first));
  }

  void require_axes() const {
    const int axes = grid_.position_axes();
    for (int axis = 0; axis < 3; ++axis) {
      if (records_.has("position/" + labels_[axis]) == (axis < axes)) continue;
      throw std::runtime_error(text(
          "has positions along ", app::join(records_.species().child("position").children(), ", "),
          ", but this grid needs ", app::join({labels_.begin(), labels_.begin() + axes}, ", "),
          axes < 3 ? " alone" : "", "; see file_axis, or change the geometry"));
    }
    for (int axis = 0; axis < axes; ++axis) records_.read("momentum/" + labels_[axis], 0, 0);
  }

  /// Phases with their numbers and charges alone. A particle that a tracker has lost gets the
  /// number 0.
  std::vector<Phase> weighed(std::uint64_t first, std::uint64_t count) const {
    const auto column = [&](const char* name, double unit, double otherwise) {
      if (!records_.has(name)) return std::vector(count, otherwise);
      std::vector<double> values = records_.read(name, first, count);
      for (double& value : values) value /= unit;
      return values;
    };
    std::vector<double> charges = column("charge", Units::elementary_charge, kind_[0]);
    std::vector<double> masses = column("mass", Units::electron_mass, kind_[1]);
    const std::vector<double> status = column("particleStatus", 1, 1);
    // Without a weighting, a macroparticle's charge tells its weight. openPMD-beamphysics names
    // that charge "weight".
    const char* const weight =
        records_.has("weighting")
            ? "weighting"
            : (records_.has("weight") || !records_.has("charge") ? "weight" : "charge");
    const bool by_charge = !records_.has("weighting");
    if (!records_.has(weight) || (by_charge && kind_[0] == 0))
      throw std::runtime_error("has no record weighting, nor a charge that would tell it");
    std::vector<double> weights =
        column(weight, by_charge ? std::abs(kind_[0]) * Units::elementary_charge : 1, 0);
    std::vector<Phase> phases(count);
    for (std::size_t n = 0; n < count; ++n) {
      if (status[n] != 1 || weights[n] == 0) continue;
      if (weight == std::string("charge")) {
        // HiPACE++'s input files may give the size of the charge alone, so only a change of its
        // sign counts.
        charges[n] = weights[n] * first_charge_ < 0 ? -kind_[0] : kind_[0];
        weights[n] = std::abs(weights[n]);
        if (records_.has("mass") && std::abs(masses[n] / kind_[1] - 1) > 1e-3)
          masses[n] /= weights[n];
      }
      require_sense(charges[n], masses[n], weights[n]);
      phases[n].number = weights[n] / real_particles_per_unit(grid_, units_);
      phases[n].charge = charges[n];
    }
    return phases;
  }

  void require_sense(double charge, double mass, double weight) const {
    if (std::abs(charge) > 200) {
      throw std::runtime_error(
          text("gives one particle ", charge,
               " elementary charges; check the unitSI and macroWeighted of its charge"));
    }
    if (!(std::abs(mass - species_.mass) <= 1e-3 * species_.mass)) {
      throw std::runtime_error(
          text("the species has the mass ", species_.mass, ", but the file's particles have ", mass,
               mass < 0.5 || mass > 1e6 ? "; check the unitSI and macroWeighted of its mass"
                                        : "; set mass to that"));
    }
    if (grid_.position_axes() == 3 && weight * Units::elementary_charge > 1)
      throw std::runtime_error(
          text("has a weight of ", weight, ", which is over a coulomb; check its unitSI"));
  }

  /// The weighted mean of the particles' times, in seconds.
  double mean_time() const {
    if (!records_.has("time") && !records_.has("timeOffset")) return 0;
    std::optional<double> reference;
    double sum = 0;
    double number = 0;
    for_each_slab([&](std::uint64_t first, std::uint64_t count) {
      const std::vector<Phase> phases = weighed(first, count);
      const std::vector<double> times = records_.read_with_offset("time", first, count);
      for (std::size_t n = 0; n < count; ++n) {
        if (phases[n].number == 0) continue;
        if (!reference) reference = times[n];
        sum += phases[n].number * (times[n] - *reference);
        number += phases[n].number;
      }
    });
    return reference ? *reference + sum / number : 0;
  }

  const SpeciesSettings& species_;
  const BunchFile& file_;
  const app::DeckGrid& grid_;
  Units units_;
  ParticleRecords records_;
  std::array<double, 2> kind_;  ///< The charge and mass of a particle, where no record gives them.
  double first_charge_ = 0;
  std::array<std::string, 3> labels_{"z", "x", "y"};  ///< The file's names for our axes.
};

}  // namespace

void read_bunch(const SpeciesSettings& species, const app::DeckGrid& grid, const Units& units,
                const PhaseVisitor& visit) {
  BunchReader(species, grid, units).read(visit);
}

}  // namespace anechoic::pic
