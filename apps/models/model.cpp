#include <anechoic/apps/models/pic_model.hpp>
#include <anechoic/apps/plan/cuts.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/kokkos.hpp>

namespace anechoic::app {
namespace {

template <class Real>
Models make_models_of(const RunContext& run) {
  const Settings& settings = run.settings;
  Models models;
  auto envelope = settings.envelope ? std::make_unique<EnvelopeModel<Real>>(run) : nullptr;
  if (!settings.species.empty()) {
    models.push_back(
        std::make_unique<PicModel<Real>>(run, settings.ponderomotive() ? envelope.get() : nullptr));
  } else if (settings.maxwell) {
    models.push_back(std::make_unique<MaxwellModel<Real>>(run));
  }
  if (envelope) models.push_back(std::move(envelope));
  for (const auto& model : models) model->fuse(settings.fused_steps);
  return models;
}

template <class Item>
std::vector<Item> joined(const Models& models, std::vector<Item> (Model::*list)()) {
  std::vector<Item> all;
  for (const auto& model : models) {
    for (Item& item : (*model.*list)()) all.push_back(std::move(item));
  }
  return all;
}

}  // namespace

Domain RunContext::domain(SolverKind solver) const {
  if (settings.ranks && Box{{}, *settings.ranks}.volume() != ranks.size()) {
    throw InputError(text("parallel.ranks asks for ", Box{{}, *settings.ranks}.volume(),
                          " ranks, but ", ranks.size(),
                          " are running; change one, or remove the key"));
  }
  Grid grid = settings.grid;
  if (solver == SolverKind::envelope) grid.modes = 1;
  const ByFace<Face> faces = planned_faces(settings, layers, solver);
  const Stencil& stencil = settings.solver(solver)->stencil;
  const Frame frame = settings.window ? Frame::moving : Frame::fixed;
  if (settings.species.empty() || (solver == SolverKind::envelope && !settings.ponderomotive())) {
    const Index parts =
        settings.ranks ? *settings.ranks : arrange_ranks(Domain(grid, faces), ranks.size());
    return Domain(grid, faces, ranks.partition(parts), frame).with(stencil);
  }
  // A solver that meets particles takes the cuts that share those out.
  const Partition cut =
      cut_by_work(settings, planned_faces(settings, layers, SolverKind::maxwell), ranks.size());
  Partition partition = ranks.partition(cut.ranks);
  partition.cuts = cut.cuts;
  return Domain(grid, faces, partition, frame).with(stencil);
}

Models make_models(const RunContext& run) {
  return run.settings.single_precision ? make_models_of<float>(run) : make_models_of<double>(run);
}

void wait_for_models() { detail::fence(Execution{}, "anechoic::models::wait"); }

std::vector<io::StoredField> state_of(const Models& models) {
  return joined(models, &Model::state);
}
std::vector<Scalar> scalars_of(const Models& models) { return joined(models, &Model::scalars); }
std::vector<io::Mesh> meshes_of(const Models& models) { return joined(models, &Model::meshes); }
std::vector<LiveField> live_fields_of(const Models& models) {
  return joined(models, &Model::live_fields);
}

}  // namespace anechoic::app
