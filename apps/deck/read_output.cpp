#include <anechoic/apps/deck/sections.hpp>

namespace anechoic::app {

OutputSettings read_output(const Entry& section, const Settings& settings) {
  OutputSettings output;
  output.every = section["every"].integer(0, max_steps, 0);
  // A row of scalars costs a few steps, which matters on large grids only.
  const Index& cells = settings.grid.cells;
  const bool small = 1.0 * cells[0] * cells[1] * cells[2] <= 250'000;
  output.scalars_every = section["scalars_every"].integer(1, max_steps, small ? 10 : 100);

  const Entry fields = section["fields"];
  output.e = output.b = output.envelope = !fields;
  for (const Entry& field : fields.items()) {
    const std::size_t chosen = field.choice({"E", "B", "A"});
    const bool envelope = chosen == 2;
    (envelope ? output.envelope : chosen == 0 ? output.e : output.b) = true;
    if (envelope ? !settings.envelope : !settings.maxwell) {
      field.fail(envelope ? "needs [envelope]; add that, or remove A"
                          : "needs [maxwell]; add that, or remove this field");
    }
  }
  return output;
}

}  // namespace anechoic::app
