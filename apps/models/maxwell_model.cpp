#include <anechoic/apps/models/maxwell_model.hpp>

namespace anechoic::app {

template <class Real>
std::unique_ptr<Model> make_maxwell_model(const Setup& setup) {
  const Settings& settings = setup.settings;
  return std::make_unique<MaxwellModel<Real>>(setup,
                                              setup.domain(settings.grid, settings.maxwell->faces));
}

template std::unique_ptr<Model> make_maxwell_model<float>(const Setup&);
template std::unique_ptr<Model> make_maxwell_model<double>(const Setup&);

}  // namespace anechoic::app
