#include "ui/widgets/outcome.hpp"

#include <QObject>

#include "ui/render/format.hpp"

namespace joinscope {

QString outcome_of(const QueryRun& run) {
  return QObject::tr("%1 of %2 found with %3")
      .arg(format_count(run.found()), format_count(run.truth.size()),
           format_count(run.trace().work.distances(), QObject::tr("distance"),
                        QObject::tr("distances")));
}

}  // namespace joinscope
