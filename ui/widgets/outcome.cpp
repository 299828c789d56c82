#include "ui/widgets/outcome.hpp"

#include <QObject>

#include "ui/widgets/words.hpp"

namespace joinscope {

QString outcome_of(const QueryRun& run) {
  return tr("%1 of %2 found with %3")
      .arg(format_count(run.found()), format_count(run.truth.size()),
           format_count(run.trace().work.distances(), tr("distance"), tr("distances")));
}

}  // namespace joinscope
