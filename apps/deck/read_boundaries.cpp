#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>

namespace anechoic::app {
namespace {

constexpr int default_layer_cells = 10;
constexpr int max_layer_cells = 10000;

enum class ProfileKind { automatic, polynomial, expression };

/// Keys of another kind of profile are a mistake unless the kind was chosen on purpose.
void ignore_keys(const Entry& section, const std::vector<std::string>& keys, const char* kind) {
  for (const std::string& key : keys) {
    const Entry entry = section[key];
    const std::string message = text("has an effect only with profile = \"", kind, "\"");
    if (entry && section["profile"]) entry.warn(message);
    if (entry && !section["profile"]) entry.fail(message + "; add that line");
  }
}

pml::Polynomial read_polynomial(const Entry& section, double alpha) {
  const pml::Polynomial paper;
  return {section["sigma_max"].at_least(0, paper.sigma_max),
          section["sigma_order"].at_least(0, paper.sigma_order),
          section["kappa_max"].at_least(1, paper.kappa_max),
          section["kappa_order"].at_least(0, paper.kappa_order), alpha};
}

ByFace<std::optional<double>> read_angles(const Entry& key, const DeckGrid& grid) {
  ByFace<std::optional<double>> angles;
  for_each_face(key, grid, [&](int axis, int side, const Entry& entry) {
    if (!entry) return;
    entry.require_degrees();
    const double degrees = entry.at_least(0);
    if (degrees >= 90) entry.fail(text("is ", degrees, "; give degrees from the normal, below 90"));
    angles[axis][side] = degrees * pi / 180;
  });
  return angles;
}

}  // namespace

Formula read_depth_formula(const Entry& entry, double least, std::optional<double> fallback) {
  Formula formula = entry.formula({"u"}, fallback);
  constexpr int samples = 240;
  if (!entry.sound()) return formula;
  std::vector<std::array<double, 1>> depths;
  for (int n = 1; n <= samples; ++n) depths.push_back({static_cast<double>(n) / samples});
  std::vector<double> values;
  try {
    formula.unchecked().evaluate(depths, values);
  } catch (const InputError&) {  // A Python function has returned something other than numbers.
    values.assign(samples, NAN);
  }
  for (int n = 0; n < samples; ++n) {
    const double u = depths[n][0];
    if (!std::isfinite(values[n])) {
      entry.fail(text("is not finite at u = ", u, "; keep it finite for u up to 1"));
    } else if (values[n] < least) {
      entry.fail(text("is ", values[n], " at u = ", u, "; keep it at least ", least));
    }
  }
  return formula;
}

void for_each_face(const Entry& entry, const DeckGrid& grid,
                   const std::function<void(int, int, const Entry&)>& read) {
  if (entry.is_array())
    entry.fail("must be one value, or a table by axis such as { x = ..., y = ... }");
  for (int axis = 0; axis < grid.given_axes(); ++axis) {
    const std::string name = grid.axis_name(axis);
    const Entry both = entry.is_table() ? entry[name] : entry.recorded_under(name);
    const std::vector<Entry> sides =
        both.is_array() ? both.items(2, "[low, high]")
                        : std::vector{both.recorded_under("0"), both.recorded_under("1")};
    if (!grid.cylindrical() || axis != 1) read(axis, low, sides[low]);
    read(axis, high, sides[high]);
  }
}

ByFace<Face> read_faces(const Entry& solver, const DeckGrid& grid,
                        const std::vector<BoundaryName>& names) {
  std::vector<std::string> words;
  words.reserve(names.size());
  for (const BoundaryName& name : names) words.emplace_back(name.name);

  ByFace<Face> faces{};
  if (grid.one_dimensional) faces[1].fill({Boundary::periodic});
  const Entry boundaries = solver["boundaries"];
  for_each_face(boundaries, grid, [&](int axis, int side, const Entry& entry) {
    Boundary& boundary = faces[axis][side].boundary;
    boundary = names[entry.choice(words, 0)].boundary;
    const bool radial = grid.cylindrical() && axis == 1;
    if (radial) faces[axis][low].boundary = Boundary::axis;
    if (radial && boundary == Boundary::periodic) {
      entry.fail(
          "r cannot be periodic; give each axis its own, as in { x = \"periodic\", r = \"pml\" }");
    }
    if (boundary == Boundary::buneman && !grid.cylindrical()) {
      entry.fail("Buneman's wall is for geometry = \"am\"; use \"silver-muller\"");
    }
    // On a flat face Buneman's wall is Silver and Müller's.
    if (boundary == Boundary::buneman && !radial) boundary = Boundary::silver_muller;
    const auto periodic = [&](int at) { return faces[axis][at].boundary == Boundary::periodic; };
    if (side == high && periodic(low) != periodic(high) && boundaries.sound()) {
      boundaries[grid.axis_name(axis)].fail(
          "is periodic on one side only; make both sides periodic, or neither");
    }
  });
  for_each_face(solver["pml"]["cells"], grid, [&](int axis, int side, const Entry& entry) {
    Face& face = faces[axis][side];
    const bool layer = face.boundary == Boundary::layer;
    // With `echo` the plan chooses the cells, so none are recorded as a setting.
    if (solver["pml"]["echo"]) {
      face.layer_cells = layer ? default_layer_cells : 0;
      return;
    }
    const auto cells = entry.integer(layer ? 1 : 0, max_layer_cells, default_layer_cells);
    face.layer_cells = layer ? static_cast<int>(cells) : 0;
    entry.record(face.layer_cells);
  });
  return faces;
}

LayerSettings read_layers(const Entry& section, const DeckGrid& grid,
                          const std::optional<Formula>& given_alpha) {
  LayerSettings layers;
  const Formula alpha = given_alpha.value_or(Formula());
  if (given_alpha && alpha.constant()) layers.alpha = alpha();
  const auto kind =
      static_cast<ProfileKind>(section["profile"].choice({"auto", "polynomial", "expression"}, 0));
  if (kind == ProfileKind::polynomial) {
    layers.profile = read_polynomial(section, layers.alpha.value_or(0));
  } else {
    ignore_keys(section, {"sigma_max", "sigma_order", "kappa_max", "kappa_order"}, "polynomial");
  }
  if (kind == ProfileKind::expression) {
    layers.profile = [sigma = read_depth_formula(section["sigma"], 0, {}),
                      kappa = read_depth_formula(section["kappa"], 1, 1), alpha](double u) {
      return pml::Stretch{sigma({u}), kappa({u}), alpha({u})};
    };
  } else {
    ignore_keys(section, {"sigma", "kappa"}, "expression");
    if (!alpha.constant())
      section["alpha"].fail("may depend on u only with profile = \"expression\"");
  }

  if (const Entry echo = section["echo"]) {
    layers.echo = echo.positive();
    if (*layers.echo >= 1)
      echo.fail("is a fraction of the wave's amplitude; give one below 1, such as 1e-5");
    if (section["cells"]) echo.fail("chooses the cells; give only one of echo and cells");
    if (kind != ProfileKind::automatic) echo.fail("needs profile = \"auto\"; remove one of them");
  }
  if (const Entry band = section["frequencies"]) {
    const std::vector<Entry> ends = band.items(2, "[lowest, highest]");
    const double lowest = ends[0].positive();
    layers.frequencies = {lowest, ends[1].at_least(lowest)};
  }
  layers.min_angle = read_angles(section["min_angle"], grid);
  layers.max_angle = read_angles(section["max_angle"], grid);
  return layers;
}

}  // namespace anechoic::app
