#include <algorithm>
#include <anechoic/am_modes/reflection.hpp>
#include <anechoic/apps/plan/bands.hpp>
#include <anechoic/apps/plan/layer_plan.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/envelope/reflection.hpp>
#include <cmath>
#include <iomanip>

namespace anechoic::app {
namespace {

using EchoModel = std::function<pml::Echo(int axis, const pml::Layer&, std::vector<pml::Wave>)>;

void tune(PlannedLayer& planned, const pml::Layer& layer, double alpha, const LayerPlan& earlier) {
  const auto twin = std::find_if(earlier.begin(), earlier.end(), [&](const PlannedLayer& other) {
    return other.solver == planned.solver && other.axis == planned.axis &&
           other.cells == planned.cells && other.band.min_angle == planned.band.min_angle &&
           other.band.max_angle == planned.band.max_angle;
  });
  planned.polynomial = twin != earlier.end()
                           ? *twin->polynomial
                           : pml::tune(planned.echo(planned.band.waves()), layer, alpha);
  planned.profile = *planned.polynomial;
  if (std::isnan(planned.worst_reflection())) {
    throw InputError(text(planned.solver, ".pml: the mesh carries no wave with a frequency from ",
                          planned.band.min_frequency, " to ", planned.band.max_frequency,
                          " towards ", planned.face, "; refine it, or lower ", planned.solver,
                          ".pml.frequencies"));
  }
}

void plan_solver(LayerPlan& plan, const Settings& settings, const std::string& solver,
                 const ByFace<Face>& faces, const LayerSettings& layers,
                 const ByFace<pml::Band>& bands, const EchoModel& model) {
  for (int axis = 0; axis < settings.grid.dimensions(); ++axis) {
    for (const int side : {low, high}) {
      const pml::Layer layer{faces[axis][side].layer_cells, settings.grid.cell_size[axis],
                             settings.dt};
      if (layer.cells == 0) continue;
      PlannedLayer planned{
          solver,
          face_name(settings.grid, axis, side),
          axis,
          side,
          layer.cells,
          bands[axis][side],
          [=](std::vector<pml::Wave> waves) { return model(axis, layer, std::move(waves)); },
          layers.profile,
          layers.polynomial,
          !layers.profile};
      if (planned.tuned) tune(planned, layer, layers.alpha, plan);
      plan.push_back(planned);
    }
  }
}

}  // namespace

std::string PlannedLayer::describe_profile() const {
  if (!polynomial) return "from the deck's formulas";
  const pml::Polynomial& p = *polynomial;
  return text(std::setprecision(4), tuned ? "auto: " : "", "sigma = ", p.sigma_max, " u^",
              p.sigma_order,
              p.kappa_max == 1 ? "" : text(", kappa = 1 + ", p.kappa_max - 1, " u^", p.kappa_order),
              p.alpha == 0 ? "" : text(", alpha = ", p.alpha));
}

LayerPlan plan_layers(const Settings& settings) {
  LayerPlan plan;
  if (const auto& maxwell = settings.maxwell) {
    plan_solver(
        plan, settings, "maxwell", maxwell->faces, maxwell->layers, maxwell_bands(settings),
        [grid = settings.grid](int axis, const pml::Layer& layer, std::vector<pml::Wave> waves) {
          if (grid.cylindrical() && axis == 1) {
            return am_modes::radial_echo(layer, grid.cells[1], grid.modes, std::move(waves));
          }
          return pml::plane_echo(layer, std::move(waves));
        });
  }
  if (const auto& laser = settings.envelope) {
    plan_solver(plan, settings, "envelope", laser->faces, laser->layers, envelope_bands(settings),
                [grid = settings.grid, scheme = laser->scheme](
                    int axis, const pml::Layer& layer, const std::vector<pml::Wave>& waves) {
                  return envelope::echo(grid, axis, scheme, layer, waves);
                });
  }
  return plan;
}

ByFace<pml::Profile> profiles_of(const LayerPlan& plan, const std::string& solver) {
  ByFace<pml::Profile> profiles;
  for (const PlannedLayer& layer : plan) {
    if (layer.solver == solver) profiles[layer.axis][layer.side] = layer.profile;
  }
  return profiles;
}

}  // namespace anechoic::app
