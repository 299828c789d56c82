#include "core/io/read_set.hpp"

#include <fmt/format.h>

#include "core/io/formats.hpp"
#include "core/support/error.hpp"

namespace joinscope {

LoadedSet read_set(const SetSource& source, const Progress& progress, FileFacts* facts_on_failure) {
  FileFacts facts;
  try {
    ByteReader in = ByteReader::open(source.file, progress);
    if (in.peek(3) == "\x1f\x8b\x08") in = ByteReader::gunzip(std::move(in));
    Reading reading{in, facts, source.options, source.file, {}, progress};
    const Format& format =
        source.options.format.empty() ? detect_format(reading) : find_format(source.options.format);
    facts.understood.format = format.name;
    const Contents contents = format.read(reading);
    SetInfo info = contents.set.info();
    info.title = reading.path.filename().string();
    return {share(contents.set.with_info(std::move(info))), nullptr, facts};
  } catch (const Error& failure) {
    if (facts_on_failure != nullptr) *facts_on_failure = facts;
    throw Error(fmt::format("{}: {}", source.file, failure.what()));
  }
}

}  // namespace joinscope
