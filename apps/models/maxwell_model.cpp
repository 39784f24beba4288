#include <anechoic/apps/models/maxwell_model.hpp>

namespace anechoic::app {

template <class Real>
std::unique_ptr<Model> make_maxwell_model(const RunContext& run) {
  const Settings& settings = run.settings;
  return std::make_unique<MaxwellModel<Real>>(run,
                                              run.domain(settings.grid, settings.maxwell->faces));
}

template std::unique_ptr<Model> make_maxwell_model<float>(const RunContext&);
template std::unique_ptr<Model> make_maxwell_model<double>(const RunContext&);

}  // namespace anechoic::app
