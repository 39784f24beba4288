#include <anechoic/apps/models/model.hpp>
#include <anechoic/apps/plan/cuts.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/kokkos.hpp>

namespace anechoic::app {
namespace {

template <class Real>
Models make_models_of(const Setup& setup) {
  Models models;
  auto envelope = setup.settings.envelope ? make_envelope_model<Real>(setup) : nullptr;
  if (setup.settings.maxwell) {
    models.push_back(
        setup.settings.species.empty()
            ? make_maxwell_model<Real>(setup)
            : make_pic_model<Real>(setup, setup.settings.coupled() ? envelope.get() : nullptr));
  }
  if (envelope) models.push_back(std::move(envelope));
  for (const auto& model : models) model->fuse(setup.settings.fused_steps);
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

void Setup::require_ranks() const {
  if (settings.ranks && Box{{}, *settings.ranks}.volume() != ranks.size()) {
    throw InputError(text("parallel.ranks asks for ", Box{{}, *settings.ranks}.volume(),
                          " ranks, but ", ranks.size(),
                          " are running; change one, or remove the key"));
  }
}

Domain Setup::domain(const Grid& grid, const ByFace<Face>& faces) const {
  require_ranks();
  const Index parts =
      settings.ranks ? *settings.ranks : arrange_ranks(Domain(grid, faces), ranks.size());
  return {grid, faces, ranks.partition(parts), settings.window ? Frame::moving : Frame::fixed};
}

Domain Setup::domain_by_work(const Grid& grid, const ByFace<Face>& faces) const {
  require_ranks();
  const Partition cut = cut_by_work(settings, ranks.size());
  Partition partition = ranks.partition(cut.ranks);
  partition.cuts = cut.cuts;
  return {grid, faces, partition, settings.window ? Frame::moving : Frame::fixed};
}

Models make_models(const Setup& setup) {
  return setup.settings.single_precision ? make_models_of<float>(setup)
                                         : make_models_of<double>(setup);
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
