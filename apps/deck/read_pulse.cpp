#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/lasers/shapes.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {
namespace {

// Keys that older checkpoints lack are read only if they are given.
class PulseReader {
 public:
  PulseReader(const Entry& entry, const DeckGrid& grid, GivenLaser& laser)
      : entry_(entry),
        flat_(grid.geometry == Geometry::cartesian_2d),
        line_(grid.one_dimensional),
        laser_(laser) {}

  void read() {
    laser_.frequency = entry_["frequency"].positive(1);
    entry_["phase"].require_degrees();
    read_polarization();
    laser_.by_formula = static_cast<bool>(entry_["profile"]);
    laser_.by_formula ? read_formula() : read_shapes();
    read_strength();
  }

 private:
  void refuse(std::initializer_list<const char*> keys, const std::string& why) const {
    for (const char* key : keys) {
      if (entry_[key]) entry_[key].fail(why + "; remove it");
    }
  }

  void read_polarization() {
    const Entry given = entry_["polarization"];
    ComplexVector vector{};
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
    const Complex along = dot(vector, laser_.direction);
    const double across = whole - std::norm(along);
    if (!(across > 1e-9 * whole))
      return given.fail("has no part across the beam; choose another direction");
    laser_.polarization = plus(vector, -along, laser_.direction);
    for (Complex& part : laser_.polarization) part /= std::sqrt(across);
  }

  void read_formula() {
    refuse({"waist", "duration", "spot", "spot_order", "pulse", "pulse_order", "ramp", "gdd"},
           "has no meaning beside a profile");
    const auto name = [&](int n) { return std::string(1, "xyz"[laser_.lateral(n)]); };
    const std::vector<std::string> variables{line_ ? "" : name(0), flat_ ? "" : name(1), "t",
                                             line_ ? "" : "r"};
    const ComplexFormula formula = read_complex(entry_["profile"], variables);
    const Formula phase = entry_["phase"].formula(variables, 0);
    for (const Formula* part : {&formula.real, &formula.imaginary, &phase}) {
      for (const int n : {0, 1})
        laser_.varies[n] = laser_.varies[n] || part->uses(n) || part->uses(3);
    }
    laser_.profile = [=](const std::vector<Point>& points) {
      std::vector<Formula::Arguments> arguments;
      arguments.reserve(points.size());
      for (const auto& [u, v, t] : points) arguments.push_back({u, v, t, std::hypot(u, v)});
      std::vector<double> re;
      std::vector<double> im;
      std::vector<double> degrees;
      formula.real.unchecked().evaluate(arguments, re);
      formula.imaginary.unchecked().evaluate(arguments, im);
      phase.unchecked().evaluate(arguments, degrees);
      std::vector<Complex> values;
      for (std::size_t n = 0; n < points.size(); ++n) {
        Complex& value = values.emplace_back(re[n], im[n]);
        if (value != 0.0 && !phase.zero()) value *= std::exp(Complex(0, degrees[n] * pi / 180));
      }
      return values;
    };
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
    if (flat_ && (kind == 2 || second != 0))
      spot.fail("varies along z, which 2D lacks; use \"hermite-gauss\" with [m, 0], or \"3d\"");
    return kind == 2 ? laguerre_gauss_spot(waist, first, second)
                     : hermite_gauss_spot(waist, first, second);
  }

  TemporalProfile read_pulse() {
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
      return continuous_pulse(ramp);
    }
    duration_ = entry_["duration"].positive();
    if (kind == 0) return gaussian_pulse(duration_, entry_["gdd"] ? entry_["gdd"].number() : 0);
    if (kind == 1) return super_gaussian_pulse(duration_, entry_["pulse_order"].at_least(1));
    if (duration_ < shortest_flat_top() * ramp) {
      entry_["duration"].fail(text("leaves no room for two ramps; make it ",
                                   shortest_flat_top() * ramp, " or more, or shorten the ramp"));
    }
    return flat_top_pulse(duration_, ramp);
  }

  void read_shapes() {
    const double waist = entry_["waist"] ? entry_["waist"].positive() : HUGE_VAL;
    const Spot spot = read_spot(waist);
    const TemporalProfile in_time = read_pulse();
    laser_.amplitude = std::polar(1.0, entry_["phase"].number(0) * pi / 180);
    if (waist * laser_.frequency < 2 * pi)
      entry_["waist"].warn("is below a wavelength, where a beam cannot keep to its profile");
    if (duration_ * laser_.frequency < 2 * pi)
      entry_["duration"].warn("is below a period, where a pulse cannot keep to its profile");

    laser_.profile =
        point_by_point([=](const Point& at) { return spot(at[0], at[1]) * in_time(at[2]); });
    laser_.varies.fill(std::isfinite(waist));
    if (!shaped_) laser_.gaussian = {waist, duration_};
  }

  void read_strength() {
    const Entry a0 = entry_["a0"];
    const Entry energy = entry_["energy"];
    if (energy) {
      if (a0) energy.fail("clashes with a0; give only one of them");
      laser_.joules = energy.at_least(0);
    } else {
      if (!a0 && !laser_.by_formula) a0.fail("is missing; give it, or the energy in joules");
      laser_.a0 = a0.number(1);
    }
  }

  const Entry& entry_;
  bool flat_;  ///< Whether the geometry is 2D or 1D.
  bool line_;  ///< Whether it is 1D.
  GivenLaser& laser_;
  bool shaped_ = false;  ///< Whether the pulse is other than a plain Gaussian.
  double duration_ = HUGE_VAL;
};

}  // namespace

void read_pulse(const Entry& entry, const DeckGrid& grid, GivenLaser& laser) {
  if (entry["mesh"]) entry["mesh"].fail("names a mesh of a file; give the file, or remove it");
  PulseReader(entry, grid, laser).read();
}

}  // namespace anechoic::app
