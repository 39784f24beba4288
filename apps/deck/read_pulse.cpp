#include <anechoic/apps/deck/read_pulse.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/lasers/shapes.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {
namespace {

/// Three durations from its peak a Gaussian pulse is down to 4e-6.
constexpr double durations_to_edge = 3;

// Keys that older checkpoints lack are read only if they are given.
class PulseReader {
 public:
  PulseReader(const Entry& entry, const Settings& settings, const Surroundings& box, Laser& laser)
      : entry_(entry), settings_(settings), box_(box), grid_(box.grid), laser_(laser) {}

  std::optional<Passage> read() {
    laser_.frequency = entry_["frequency"].positive(1);
    read_polarization();
    std::optional<Passage> passage;
    if (entry_["profile"]) {
      read_formula();
    } else {
      passage = read_shapes();
    }
    read_strength();
    return passage;
  }

 private:
  void refuse(std::initializer_list<const char*> keys, const std::string& why) const {
    for (const char* key : keys) {
      if (entry_[key]) entry_[key].fail(why + "; remove it");
    }
  }

  void read_polarization() {
    const Entry given = entry_["polarization"];
    VectorSignal vector{};
    if (given.is_array()) {
      int c = 0;
      for (const Entry& part : given.items(3, "[x, y, z], each real or [re, im]")) {
        const ComplexFormula value = read_complex(part, {});
        vector[c++] = {value.real(), value.imaginary()};
      }
    } else {
      vector.at(given.choice({"x", "y", "z"}, laser_.axis == 0 ? 1 : 0)) = 1;
    }
    const double whole = std::norm(vector[0]) + std::norm(vector[1]) + std::norm(vector[2]);
    const Signal along = dot(vector, laser_.direction);
    const double across = whole - std::norm(along);
    if (!(across > 1e-9 * whole))
      return given.fail("has no part across the beam; choose another direction");
    laser_.polarization = plus(vector, -along, laser_.direction);
    for (Signal& part : laser_.polarization) part /= std::sqrt(across);
  }

  void read_formula() {
    refuse({"waist", "duration", "spot", "spot_order", "pulse", "pulse_order", "ramp", "gdd"},
           "has no meaning beside a profile");
    const bool flat = grid_.geometry == Geometry::cartesian_2d;
    const auto name = [&](int n) { return std::string(1, "xyz"[laser_.lateral(n)]); };
    const std::vector<std::string> variables{name(0), flat ? "" : name(1), "t", "r"};
    const ComplexFormula formula = read_complex(entry_["profile"], variables);
    const Expression phase = entry_["phase"].expression(variables, 0);
    std::array<bool, 2> varies{};
    for (const Expression* part : {&formula.real, &formula.imaginary, &phase}) {
      for (const int n : {0, 1}) varies[n] = varies[n] || part->uses(n) || part->uses(3);
    }
    const auto profile = [=](const Point& at) {
      const Expression::Arguments arguments{at[0], at[1], at[2], std::hypot(at[0], at[1])};
      const Signal value(formula.real.unchecked(arguments), formula.imaginary.unchecked(arguments));
      return value == 0.0 || phase.zero()
                 ? value
                 : value * std::exp(Signal(0, phase.unchecked(arguments) * pi / 180));
    };
    carry(entry_["profile"], profile, varies);
  }

  void carry(const Entry& blamed, const PulseProfile& profile, const std::array<bool, 2>& varies) {
    if (!entry_.sound() || !box_.known) return;
    blamed.attempt([&] { crowding_ = set_profile(laser_, profile, varies, box_); });
  }

  Spot read_spot(double waist) {
    const Entry order = entry_["spot_order"];
    const Entry spot = entry_["spot"];
    const std::size_t kind =
        spot ? spot.choice({"gaussian", "super-gaussian", "laguerre-gauss", "hermite-gauss"}) : 0;
    shaped_ = kind > 0;
    if (kind == 0) refuse({"spot_order"}, "needs a spot other than \"gaussian\"");
    if (kind > 0 && std::isinf(waist)) entry_["waist"].fail("is missing; a spot needs one");
    if (kind < 2) return super_gaussian_spot(waist, kind == 0 ? 2 : order.at_least(1));
    const std::vector<Entry> orders = order.items(2, kind == 2 ? "[p, l]" : "[m, n]");
    if (!order) order.fail(text("is missing; give ", kind == 2 ? "[p, l]" : "[m, n]"));
    constexpr int highest = 30;
    const auto first = static_cast<int>(orders[0].integer(0, highest, 0));
    const auto second = static_cast<int>(orders[1].integer(kind == 2 ? -highest : 0, highest, 0));
    if (grid_.geometry == Geometry::cartesian_2d && (kind == 2 || second != 0))
      spot.fail("varies along z, which 2D lacks; use \"hermite-gauss\" with [m, 0], or \"3d\"");
    return kind == 2 ? laguerre_gauss_spot(waist, first, second)
                     : hermite_gauss_spot(waist, first, second);
  }

  Course read_course() {
    const Entry pulse = entry_["pulse"];
    const std::size_t kind =
        pulse ? pulse.choice({"gaussian", "super-gaussian", "flat-top", "continuous"}) : 0;
    shaped_ = shaped_ || kind > 0 || entry_["gdd"];
    if (kind != 0) refuse({"gdd"}, "stretches a Gaussian pulse only, and a profile any other");
    if (kind != 1) refuse({"pulse_order"}, "needs pulse = \"super-gaussian\"");
    if (kind < 2) refuse({"ramp"}, "needs pulse = \"flat-top\" or \"continuous\"");
    const double period = 2 * pi / laser_.frequency;
    const double ramp = kind < 2 ? 0 : entry_["ramp"].at_least(period / 2, 5 * period);
    if (kind == 3) {
      refuse({"duration"}, "has no meaning for a continuous wave");
      return continuous_course(ramp);
    }
    duration_ = entry_["duration"].positive();
    if (kind == 0) return gaussian_course(duration_, entry_["gdd"] ? entry_["gdd"].number() : 0);
    if (kind == 1) return super_gaussian_course(duration_, entry_["pulse_order"].at_least(1));
    if (duration_ < shortest_flat_top() * ramp) {
      entry_["duration"].fail(text("leaves no room for two ramps; make it ",
                                   shortest_flat_top() * ramp, " or more, or shorten the ramp"));
    }
    return flat_top_course(duration_, ramp);
  }

  std::optional<Passage> read_shapes() {
    const double waist = entry_["waist"] ? entry_["waist"].positive() : HUGE_VAL;
    const Spot spot = read_spot(waist);
    const Course course = read_course();
    laser_.amplitude = std::polar(1.0, entry_["phase"].number(0) * pi / 180);
    if (waist * laser_.frequency < 2 * pi)
      entry_["waist"].warn("is below a wavelength, where a beam cannot keep to its profile");
    if (duration_ * laser_.frequency < 2 * pi)
      entry_["duration"].warn("is below a period, where a pulse cannot keep to its profile");

    const PulseProfile profile = [=](const Point& at) {
      return spot(at[0], at[1]) * course(at[2]);
    };
    if (!shaped_ && (laser_.as_in_format_1 || !has_images(waist))) {
      set_gaussian(laser_, {waist, duration_}, box_);
    } else {
      carry(entry_, profile, {std::isfinite(waist), std::isfinite(waist)});
      if (laser_.field_samples && grid_.geometry == Geometry::cartesian_2d && !laser_.unbounded &&
          !laser_.continuous)
        entry_.attempt([&] { laser_.energy_if_round = energy_of(profile, laser_.frequency); });
    }
    const double cosine = std::abs(laser_.direction[laser_.axis]);
    if (shaped_ || (std::isinf(waist) && cosine < 1 && !laser_.as_in_format_1)) return {};
    // A tilted pulse front reaches the face early on one side, and leaves it late on the other.
    const double reach =
        std::isfinite(waist) ? 3.5 * radius_at(waist, flight_from_face(laser_, grid_)) : 0;
    const double half =
        std::hypot(durations_to_edge * duration_, reach * std::sqrt(1 - cosine * cosine) / cosine);
    return Passage{half, half};
  }

  double radius_at(double waist, double distance) const {
    return std::hypot(waist, 2 * distance / (laser_.frequency * waist));
  }

  /// Whether a Gaussian pulse, where it starts, reaches over a periodic side.
  bool has_images(double waist) const {
    const double back =
        laser_.placed ? entry_["peak_time"].number(0) : flight_from_face(laser_, grid_);
    const Point centre = plus(laser_.focus, -back, laser_.direction);
    const Region box = region_of(grid_);
    for (const int n : {0, 1}) {
      const int axis = laser_.lateral(n);
      if (!has(box_.periodic, axis)) continue;
      const double reach =
          3.2 * radius_at(waist, back) / std::abs(laser_.direction[laser_.axis]) +
          (laser_.placed ? durations_to_edge * duration_ * std::abs(laser_.direction[axis]) : 0);
      const bool inside =
          box[axis].contains(centre[axis] - reach) && box[axis].contains(centre[axis] + reach);
      if (std::isinf(waist) ? laser_.direction[axis] != 0 : !inside) return true;
    }
    return false;
  }

  void read_strength() {
    const Entry a0 = entry_["a0"];
    const Entry energy = entry_["energy"];
    double field = 0;
    if (energy) {
      if (a0) energy.fail("clashes with a0; give only one of them");
      const double joules = energy.at_least(0);
      const bool flat = grid_.geometry == Geometry::cartesian_2d;
      if (!entry_.sound() || !box_.known) return;
      if (laser_.unbounded || laser_.continuous || (flat && !laser_.energy_if_round))
        return energy.fail("needs a pulse that ends in time and on all sides of 3D space; give a0");
      field = std::sqrt(joules / joules_per_unit(settings_.units) /
                        laser_.energy_if_round.value_or(laser_.energy));
    } else {
      if (!a0 && !entry_["profile"]) a0.fail("is missing; give it, or the energy in joules");
      field = a0.number(1) * laser_.frequency / crowding_;
    }
    if (crowding_ > 1) {
      entry_.warn(
          text("is wider than the periodic box, so its images overlap. Their sum is scaled by ",
               1 / crowding_, " to keep the peak; widen the box, or leave out the waist"));
    }
    laser_.amplitude *= field;
    laser_.peak *= std::abs(field) * crowding_;
    laser_.energy *= field * field;
    if (laser_.energy_if_round) *laser_.energy_if_round *= field * field;
  }

  const Entry& entry_;
  const Settings& settings_;
  const Surroundings& box_;
  const Grid& grid_;
  Laser& laser_;
  bool shaped_ = false;  ///< Other than a plain Gaussian.
  double duration_ = HUGE_VAL;
  double crowding_ = 1;
};

}  // namespace

std::optional<Passage> read_given_pulse(const Entry& entry, const Settings& settings,
                                        const Surroundings& box, Laser& laser) {
  if (entry["mesh"]) entry["mesh"].fail("names a mesh of a file; give the file, or remove it");
  return PulseReader(entry, settings, box, laser).read();
}

}  // namespace anechoic::app
