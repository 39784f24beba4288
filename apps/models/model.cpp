#include <anechoic/apps/models/model.hpp>
#include <anechoic/apps/plan/cuts.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/kokkos.hpp>

namespace anechoic::app {
namespace {

template <class Real>
Models make_models_of(const RunContext& run) {
  Models models;
  auto envelope = run.settings.envelope ? make_envelope_model<Real>(run) : nullptr;
  if (run.settings.maxwell) {
    models.push_back(
        run.settings.species.empty()
            ? make_maxwell_model<Real>(run)
            : make_pic_model<Real>(run, run.settings.coupled() ? envelope.get() : nullptr));
  }
  if (envelope) models.push_back(std::move(envelope));
  for (const auto& model : models) model->fuse(run.settings.fused_steps);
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

void RunContext::require_ranks() const {
  if (settings.ranks && Box{{}, *settings.ranks}.volume() != ranks.size()) {
    throw InputError(text("parallel.ranks asks for ", Box{{}, *settings.ranks}.volume(),
                          " ranks, but ", ranks.size(),
                          " are running; change one, or remove the key"));
  }
}

Domain RunContext::domain(const Grid& grid, const ByFace<Face>& faces) const {
  require_ranks();
  const Index parts =
      settings.ranks ? *settings.ranks : arrange_ranks(Domain(grid, faces), ranks.size());
  return {grid, faces, ranks.partition(parts), settings.window ? Frame::moving : Frame::fixed};
}

Domain RunContext::domain_by_work(const Grid& grid, const ByFace<Face>& faces) const {
  require_ranks();
  const Partition cut = cut_by_work(settings, ranks.size());
  Partition partition = ranks.partition(cut.ranks);
  partition.cuts = cut.cuts;
  return {grid, faces, partition, settings.window ? Frame::moving : Frame::fixed};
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
