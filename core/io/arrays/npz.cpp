#include <algorithm>

#include "core/io/bytes/text.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/trees/python_objects.hpp"
#include "core/io/trees/tree_records.hpp"

namespace joinscope {
namespace {

Columns npz_columns(ZipReader& archive, std::span<const std::string> others, std::size_t rows,
                    Reading reading) {
  Tree tree;
  std::vector<TreeColumn> lists;
  ReadOptions& options = reading.options;
  for (const std::string& name : others) {
    ByteReader in = archive.open(name + ".npy");
    const NpyHeader header = read_npy_header(in);
    const bool fits = header.axes == std::vector<std::uint64_t>{rows};
    const Value list =
        fits ? naming(name, [&] { return parse_npy_list(in, header, tree); }) : Value();
    if (list.is(Kind::kNone) || rows == 0) {
      reading.leave_out(name, fits ? "its type is not read" : kNoEntryForEachRow);
      continue;
    }
    lists.push_back({name, list});
    if (name == "names" && options.name_column.empty()) options.name_column = name;
    if (name == "labels" && options.label_column.empty()) options.label_column = name;
  }
  for (const std::string& asked : {options.name_column, options.label_column}) {
    if (lists.empty() && !asked.empty() && asked != "none")
      throw Error("it holds no list " + quoted_text(asked) + " with an entry for each row");
  }
  if (lists.empty()) return {};
  tree.finish();
  TreeRecords records(tree, std::move(lists));
  return read_columns(records, TableUse::kStoreTexts, reading);
}

}  // namespace

Contents read_npz(Reading& reading) {
  ZipReader archive(reading.path, reading.progress);
  std::vector<std::string> matrices;
  std::vector<std::string> others;
  std::string pickled;
  for (const std::string& member : archive.names()) {
    if (!member.ends_with(".npy")) continue;
    const std::string name = member.substr(0, member.size() - 4);
    ByteReader in = archive.open(member);
    const NpyHeader header = naming(member, [&] { return read_npy_header(in); });
    if (header.descr == "|O" && (pickled.empty() || name == reading.array)) pickled = name;
    (header.axes.size() >= 2 && header.number_type() ? matrices : others).push_back(name);
  }
  // Reading a pickled array gives the reason why it is refused.
  const bool wants_pickled = !pickled.empty() && (matrices.empty() || pickled == reading.array);
  const std::string name = wants_pickled ? pickled : choose_array(reading, std::move(matrices));

  ByteReader in = archive.open(name + ".npy");
  Reading member{in, reading.facts, reading.options};
  const VectorSet set = naming(name, [&] { return read_npy(member); }).set;
  reading.progress = reading.progress.silent();
  SetInfo info = set.info();
  info.columns = npz_columns(archive, others, set.rows(), reading);
  return {set.with_info(std::move(info))};
}

}  // namespace joinscope
