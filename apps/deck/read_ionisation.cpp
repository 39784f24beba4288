#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {

void read_element(const Entry& entry, pic::SpeciesSettings& species) {
  const Entry given = entry["element"];
  const Entry into = entry["ionise_into"];
  if (into && !given) into.fail("needs an element to ionise, such as element = \"N\"");
  if (!given) return;
  std::vector<std::string> symbols;
  for (const pic::Element& element : pic::elements()) symbols.push_back(element.symbol);
  const pic::Element& element = pic::elements()[given.choice(symbols)];
  species.ionisable = {&element};
  species.charge = static_cast<double>(
      entry["charge"].integer(0, given.sound() ? element.atomic_number() : 1000, 0));
  species.mass = element.mass() - species.charge;
  if (!into) given.fail("needs ionise_into, the name of the species that takes its electrons");
}

void link_ionisation(const std::vector<Entry>& entries, std::vector<pic::SpeciesSettings>& all) {
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const pic::SpeciesSettings& one : all) names.push_back(one.name);
  std::vector<pic::SpeciesSettings*> sources;
  for (std::size_t n = 0; n < all.size(); ++n) {
    const Entry into = entries[n]["ionise_into"];
    if (!all[n].ionisable || !into) continue;
    pic::Ionisable& ionisable = *all[n].ionisable;
    ionisable.into = into.choice(names);

    const pic::SpeciesSettings& electrons = all[ionisable.into];
    if (electrons.charge != -1) {
      into.fail(text("names ", electrons.name, ", whose charge is ", electrons.charge,
                     "; name a species of charge -1, which may be empty with density = 0"));
    }
    if (electrons.test != all[n].test)
      into.fail(text("names ", electrons.name,
                     "; make both species test particles, or neither, so that no charge appears"));
    ionisable.source = static_cast<int>(sources.size());
    sources.push_back(&all[n]);
  }
  for (pic::SpeciesSettings* ions : sources)
    ions->ionisable->sources = static_cast<int>(sources.size());
}

}  // namespace anechoic::app
