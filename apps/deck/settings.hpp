// A deck once it has been checked.
#pragma once

#include <anechoic/apps/deck/entry.hpp>
#include <anechoic/core/domain.hpp>
#include <anechoic/core/units.hpp>
#include <anechoic/pml/profile.hpp>
#include <optional>
#include <string>
#include <vector>

namespace anechoic::app {

struct Interval {
  double from;
  double to;
};

struct LayerSettings {
  /// Neither is set for "auto".
  pml::Profile profile;
  std::optional<pml::Polynomial> polynomial;
  std::optional<Interval> frequencies;
  ByFace<std::optional<double>> max_angle;  ///< Radians.
};

struct ComplexFormula {
  Expression real;
  Expression imaginary;
};

/// A formula of position for one real plane of one component.
struct ComponentFormula {
  int component;
  int plane;  ///< Counts with modes only.
  Expression value;
};

struct CurrentSettings {
  std::vector<ComponentFormula> density;
  Expression time;
};

struct MaxwellSettings {
  ByFace<Face> faces;
  LayerSettings layers;
  std::vector<ComponentFormula> initial_e;
  std::vector<ComponentFormula> initial_b;
  std::vector<CurrentSettings> currents;
};

struct OutputSettings {
  std::int64_t every = 0;
  std::int64_t scalars_every = 0;
  bool e = false;
  bool b = false;
};

struct Settings {
  bool single_precision = false;
  Units units;
  Grid grid;
  double dt = 0;
  double dt_limit = 0;
  std::int64_t steps = 0;
  std::optional<Index> ranks;
  int fused_steps = 0;
  std::optional<MaxwellSettings> maxwell;
  OutputSettings output;

  Resolved resolved;
  std::vector<std::string> warnings;
};

/// Reads the bytes of a deck, with KEY=VALUE overrides. Throws InputError with every mistake.
Settings read_settings(const std::string& bytes, const std::string& name,
                       const std::vector<std::string>& overrides);

}  // namespace anechoic::app
