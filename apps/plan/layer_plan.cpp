#include <anechoic/am_modes/reflection.hpp>
#include <anechoic/apps/format_1/checkpoint_notes.hpp>
#include <anechoic/apps/plan/tuning.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <anechoic/envelope/reflection.hpp>
#include <iomanip>
#include <map>
#include <nlohmann/json.hpp>

namespace anechoic::app {
namespace {

using WaveList = std::vector<pml::WeightedWave>;

void model_maxwell(PlannedLayer& layer, const Settings& settings) {
  const Grid& grid = settings.grid;
  if (!grid.cylindrical() || layer.axis != 1) {
    layer.reflection_of = pml::plane_echo;
    layer.exposure_of = pml::plane_exposure;
    return;
  }
  layer.reflection_of = [grid](const pml::Layer& shape, std::vector<pml::Wave> waves) {
    return am_modes::radial_echo(shape, grid.cells[1], grid.modes, std::move(waves));
  };
  layer.exposure_of = [grid](const pml::Layer& shape, const WaveList& waves) {
    return am_modes::radial_exposure(shape, grid.cells[1], grid.modes, waves);
  };
}

void model_envelope(PlannedLayer& layer, const Settings& settings) {
  const Grid& grid = settings.grid;
  const int axis = layer.axis;
  const envelope::Scheme scheme = settings.envelope->scheme;
  layer.reflection_of = [=](const pml::Layer& shape, const std::vector<pml::Wave>& waves) {
    return envelope::echo(grid, axis, scheme, shape, waves);
  };
  if (scheme == envelope::Scheme::chain && axis > 0) return;
  layer.exposure_of = [=](const pml::Layer& shape, const WaveList& waves) {
    return envelope::exposure(grid, axis, shape, waves);
  };
}

void add_layers(LayerPlan& plan, const Settings& settings, SolverKind solver) {
  const SolverSettings& given = *settings.solver(solver);
  const bool maxwell = solver == SolverKind::maxwell;
  std::optional<ByFace<FaceWaves>> waves;
  for (const auto& [axis, side] : faces_of(settings.grid)) {
    const pml::Layer shape =
        pml::layer_across(axis, given.faces[axis][side].layer_cells, settings.grid, settings.dt,
                          maxwell ? given.stencil : Stencil());
    if (shape.cells == 0) continue;
    if (!waves) waves = maxwell ? maxwell_waves(settings) : envelope_waves(settings);
    plan.push_back({solver,
                    face_name(settings.grid, axis, side),
                    axis,
                    side,
                    shape,
                    (*waves)[axis][side],
                    {},
                    {},
                    given.layers.profile,
                    !given.layers.profile});
    (maxwell ? model_maxwell : model_envelope)(plan.back(), settings);
  }
}

std::string tune_all(LayerPlan plan, const Settings& settings) {
  for (const SolverKind solver : solver_kinds) {
    std::vector<PlannedLayer*> tuned;
    for (PlannedLayer& layer : plan) {
      if (layer.solver == solver && layer.tuned) tuned.push_back(&layer);
    }
    if (tuned.empty()) continue;
    LayerSettings open = settings.solver(solver)->layers;
    // No field stays in a window, and α would hold on to the charge of particles that leave.
    const bool moving = settings.window && settings.window->velocity > 0;
    if (!open.alpha && (moving || !settings.species.empty())) open.alpha = 0;
    tune_layers(tuned, open);
  }
  return saved_tuning(plan);
}

// A saved profile is a table of σ, or else [σ at the conductor, order, cells].
void restore(PlannedLayer& layer, const nlohmann::json& saved, const LayerSettings& settings) {
  if (saved.is_object()) {
    const pml::Tabulated table{saved.at("sigma"), saved.at("alpha")};
    layer.profile = pml::TabulatedWithKappa{table, saved.value("kappa_per_sigma", 0.0)};
    layer.shape.cells = table.cells();
    return;
  }
  layer.profile = pml::Polynomial{saved.at(0), saved.at(1), 1, 1, settings.alpha.value_or(0)};
  if (format_1::holds_cells(saved)) layer.shape.cells = saved.at(2);
}

std::string remedy(const PlannedLayer& layer, double echo) {
  const std::optional<int> cells = cells_for_echo(layer, echo);
  const std::string with_auto = layer.tuned ? "" : " with profile = \"auto\"";
  return text(cells ? text(*cells, " cells", with_auto, " would keep it below ", scientific(echo))
                    : text("no layer of up to ", most_layer_cells, " cells keeps it below ",
                           scientific(echo), ", so widen the box or refine the mesh"),
              layer.expected.outruns_tuning
                  ? ". Set window.stop, so that the layer is tuned for the whole path"
                  : "");
}

}  // namespace

std::vector<double> PlannedLayer::reflections(std::vector<pml::Wave> waves) const {
  return reflection_of(shape, std::move(waves))(profile);
}

double PlannedLayer::tuned_echo() const {
  if (!exposure_of) return worst_reflection();
  WaveList waves = expected.waves;
  waves.insert(waves.end(), expected.lasting.begin(), expected.lasting.end());
  return pml::weighted_echo(exposure_of(shape, waves), profile);
}

double PlannedLayer::reflected_echo() const {
  if (expected.sent.empty()) return tuned_echo();
  return pml::weighted_echo(exposure_of(shape, expected.sent), profile);
}

std::string PlannedLayer::describe_profile() const {
  const std::string with_alpha =
      alpha() == 0 ? "" : text(std::setprecision(4), ", alpha = ", alpha());
  if (const auto* tabulated = profile.target<pml::TabulatedWithKappa>()) {
    const auto& [table, slope] = *tabulated;
    return text(std::setprecision(3), "auto: sigma from ", table.sigma.front(), " to ",
                table.sigma.back(),
                slope == 0 ? "" : text(std::setprecision(3), ", kappa = 1 + ", slope, " sigma"),
                with_alpha);
  }
  const auto* p = profile.target<pml::Polynomial>();
  if (p == nullptr) return "from the deck's formulas";
  return text(
      std::setprecision(4), tuned ? "auto: " : "", "sigma = ", p->sigma_max, " u^", p->sigma_order,
      p->kappa_max == 1 ? "" : text(", kappa = 1 + ", p->kappa_max - 1, " u^", p->kappa_order),
      with_alpha);
}

LayerPlan plan_layers(const Settings& settings, const mpi::Communicator& ranks,
                      const std::optional<std::string>& saved) {
  LayerPlan plan;
  for (const SolverKind solver : solver_kinds) {
    if (settings.solver(solver) != nullptr) add_layers(plan, settings, solver);
  }
  std::string tuning = saved.value_or("");
  // Once for all, since another node's mathematics library might round differently.
  if (!saved) on_first_rank(ranks, [&] { tuning = tune_all(plan, settings); });
  const auto profiles = nlohmann::json::parse(ranks.broadcast(tuning));
  for (PlannedLayer& layer : plan) {
    if (layer.tuned)
      restore(layer, profiles.at(layer.name()), settings.solver(layer.solver)->layers);
  }
  return plan;
}

void warn_of_echoes(const LayerPlan& plan, const Settings& settings, bool find_cells) {
  // The two faces of an axis are mostly alike, so the louder one speaks for both.
  std::map<std::pair<SolverKind, int>, std::pair<double, const PlannedLayer*>> loudest;
  for (const PlannedLayer& layer : plan) {
    const double echo = layer.reflected_echo();
    auto& entry = loudest[{layer.solver, layer.axis}];
    if (echo > entry.first) entry = {echo, &layer};
  }
  for (const auto& entry : loudest) {
    const auto [echo, layer] = entry.second;
    const double bearable =
        std::max(1e-3, settings.solver(entry.first.first)->layers.echo.value_or(0));
    if (echo <= bearable) continue;
    warn(text(
        name_of(layer->solver), ".pml: the ", layer->shape.cells, " cells at ", layer->face,
        " are predicted to echo ", scientific(echo), "; ",
        find_cells ? remedy(*layer, bearable) : "anechoic check names the cells that would do"));
  }
}

std::string saved_tuning(const LayerPlan& plan) {
  nlohmann::json saved = nlohmann::json::object();
  for (const PlannedLayer& layer : plan) {
    if (!layer.tuned) continue;
    nlohmann::json& entry = saved[layer.name()];
    if (const auto* tabulated = layer.profile.target<pml::TabulatedWithKappa>()) {
      entry = {{"sigma", tabulated->table.sigma}, {"alpha", tabulated->table.alpha}};
      if (tabulated->kappa_per_sigma > 0) entry["kappa_per_sigma"] = tabulated->kappa_per_sigma;
    } else {
      const auto& power = *layer.profile.target<pml::Polynomial>();
      entry = {power.sigma_max, power.sigma_order, layer.shape.cells};
    }
  }
  return saved.dump();
}

ByFace<Face> planned_faces(const Input& input, const LayerPlan& plan, SolverKind solver) {
  ByFace<Face> faces = input.solver(solver)->faces;
  for (const PlannedLayer& layer : plan) {
    if (layer.solver == solver) faces[layer.axis][layer.side].layer_cells = layer.shape.cells;
  }
  return faces;
}

bool has_alpha(const LayerPlan& plan, SolverKind solver) {
  return std::any_of(plan.begin(), plan.end(), [&](const PlannedLayer& layer) {
    return layer.solver == solver && layer.alpha() > 0;
  });
}

ByFace<pml::Profile> profiles_of(const LayerPlan& plan, SolverKind solver) {
  ByFace<pml::Profile> profiles;
  for (const PlannedLayer& layer : plan) {
    if (layer.solver == solver) profiles[layer.axis][layer.side] = layer.profile;
  }
  return profiles;
}

}  // namespace anechoic::app
