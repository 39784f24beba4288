// A deck once it has been checked.
#pragma once

#include <anechoic/apps/deck/entry.hpp>
#include <anechoic/core/domain.hpp>
#include <anechoic/core/units.hpp>
#include <anechoic/envelope/scheme.hpp>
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
  double alpha = 0;  ///< For "auto".
  std::optional<Interval> frequencies;
  ByFace<std::optional<double>> min_angle;  ///< Radians.
  ByFace<std::optional<double>> max_angle;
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

struct EnvelopeSettings {
  ByFace<Face> faces;
  LayerSettings layers;
  envelope::Scheme scheme = envelope::Scheme::staggered;
  ComplexFormula initial;  ///< Of position and time.
  Expression susceptibility;
  double max_susceptibility = 0;
};

struct OutputSettings {
  std::int64_t every = 0;
  std::int64_t scalars_every = 0;
  bool e = false;
  bool b = false;
  bool envelope = false;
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
  std::optional<EnvelopeSettings> envelope;
  OutputSettings output;

  Resolved resolved;
  std::vector<std::string> warnings;
};

/// Reads the bytes of a deck, with KEY=VALUE overrides. Throws InputError with every mistake.
Settings read_settings(const std::string& bytes, const std::string& name,
                       const std::vector<std::string>& overrides);

}  // namespace anechoic::app
