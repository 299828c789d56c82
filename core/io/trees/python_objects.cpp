#include "core/io/trees/python_objects.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/times.hpp"
#include "core/io/tables/headings.hpp"
#include "core/io/trees/torch_file.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

Value object_part(Value object, std::size_t part, const Tree& tree) {
  return object.is(Kind::kObject) ? tree.items(object)[part] : Value();
}

/// Protocols before 3 write bytes as a text of the code points 0 to 255.
Slice latin1_bytes(std::string_view utf8) {
  std::string bytes;
  for (std::size_t at = 0; at < utf8.size(); ++at) {
    const bool wide = (utf8[at] & 0x80) != 0 && at + 1 < utf8.size();
    bytes += wide ? static_cast<char>((utf8[at] & 3) << 6 | (utf8[at + 1] & 0x3F)) : utf8[at];
    at += wide ? 1 : 0;
  }
  return Slice::of_text(std::move(bytes));
}

/// NumPy keeps the entries of an array of objects as one list, in row order.
Value object_array(std::span<const std::uint64_t> axes, Value entries, Tree& tree) {
  if (axes.size() != 2 || axes[1] == 0) return entries;
  std::vector<Value> rows;
  for (std::size_t first = 0; first < tree.size(entries); first += axes[1]) {
    std::vector<Value> row;
    for (std::size_t at = first; at < tree.size(entries) && at - first < axes[1]; ++at) {
      row.push_back(tree.at(entries, at));
    }
    rows.push_back(tree.add_items(Kind::kList, std::move(row)));
  }
  return tree.add_items(Kind::kList, std::move(rows));
}

/// None for records and other types that hold no vectors or texts. `descr` is as in a .npy file.
Value typed_array(const std::string& descr, const std::vector<std::uint64_t>& axes, bool fortran,
                  const Slice& bytes, Tree& tree, std::span<const std::uint64_t> order = {}) {
  const auto type = NpyHeader{descr}.number_type();
  const char code = descr.size() > 2 ? descr[1] : '?';
  ArrayLayout array{type.value_or(NumberType{Scalar::kUint8, descr[0] == '>'})};
  if (code == 'b' || !type) array.text_type = code;
  if (code == 'M' || code == 'm') {
    const std::string unit = descr.substr(descr.find('[') + 1);
    array.time_unit = unit.substr(0, unit.find(']'));
    array.width = 8;
    if (duration_text(0, array.time_unit).empty()) return {};
  } else if (!type) {
    if (code != 'U' && code != 'S') return {};
    std::uint32_t letters = 0;
    std::from_chars(descr.data() + 2, descr.data() + descr.size(), letters);
    array.width = std::size_t{letters} * (code == 'U' ? 4 : 1);
  }
  array.strides.resize(axes.size());
  std::uint64_t stride = 1;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const std::size_t axis = fortran ? i : axes.size() - 1 - i;
    array.strides[axis] = std::exchange(stride, stride * axes[axis]);
  }
  array.axes = axes;
  // NumPy 2 stores a transposed array as it lies in memory, with the order of its axes.
  const std::vector<std::uint64_t> strides = array.strides;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (order.size() != axes.size() || order[i] >= axes.size() ||
        std::ranges::count(order, order[i]) > 1)
      throw Error("it is damaged: the order of an array's axes does not fit its shape");
    array.axes[i] = axes[order[i]];
    array.strides[i] = strides[order[i]];
  }
  return tree.add_array(bytes, std::move(array));
}

Value numpy_array(Value dtype, const std::vector<std::uint64_t>& axes, bool fortran, Value data,
                  Tree& tree, std::span<const std::uint64_t> order = {}) {
  std::string code(tree.at(arguments_of(dtype, tree), 0).view().substr(0, 16));
  if (code.starts_with('O') || class_of(dtype, tree) == "_convert_to_stringdtype_kwargs")
    return object_array(axes, data, tree);
  tree.spend(data.view().size());
  tree.grow(data.view().size());
  const Value state = state_of(dtype, tree);
  if (code == "M8" || code == "m8")
    code += '[' + tree.text(tree.at(tree.at(tree.at(state, 8), 1), 0)) + ']';
  return typed_array((tree.at(state, 1).view() == ">" ? ">" : "<") + code, axes, fortran,
                     tree.bytes(data), tree, order);
}

/// Python's dates and times are made from bytes, and pandas' from a count and the number of a unit.
std::optional<std::string> text_of_call(std::string_view path, Value arguments, Tree& tree) {
  const Value first = tree.at(arguments, 0);
  if (path == "decimal.Decimal") return tree.text(first);
  if (path.ends_with("._unpickle_timestamp") && first.is(Kind::kInteger)) {
    constexpr std::array kUnits{"s", "ms", "us", "ns"};
    const Value unit = tree.at(arguments, 3);
    const bool has_unit = unit.is(Kind::kInteger) && unit.number >= 7 && unit.number <= 10;
    return timestamp_text(first.number, kUnits.at(has_unit ? unit.number - 7 : 3));
  }
  if ((path != "datetime.date" && path != "datetime.datetime") || !first.is(Kind::kBytes) ||
      tree.bytes(first).size() != (path == "datetime.date" ? 4 : 10))
    return std::nullopt;
  const std::string bytes = tree.bytes(first).text();
  const auto at = [&](std::size_t i) -> unsigned { return static_cast<unsigned char>(bytes[i]); };
  std::string text = fmt::format("{:04}-{:02}-{:02}", at(0) << 8U | at(1), at(2) & 0x7FU, at(3));
  if (bytes.size() == 4) return text;
  const std::int64_t seconds = (at(4) * 60L + at(5)) * 60 + at(6);
  const std::int64_t fraction = at(7) << 16U | at(8) << 8U | at(9);
  return text + timestamp_text(seconds * 1'000'000 + fraction, "us").substr(10);
}

/// Notes an object of a library whose bytes are not read here, with a way to convert it.
void note_foreign_object(std::string_view path, Tree& tree) {
  struct Foreign {
    std::string_view start;
    const char* name;
    const char* line;
  };
  static constexpr std::array<Foreign, 4> kForeign{
      {{"faiss.", "a FAISS index", "faiss.write_index(x, 'vectors.faiss')"},
       {"hnswlib.", "an hnswlib index", "x.save_index('vectors.bin')"},
       {"polars.dataframe.", "a Polars frame", "x.write_parquet('vectors.parquet')"},
       {"pyarrow.lib._reconstruct_", "an Arrow table",
        "import pyarrow, pyarrow.parquet as p; p.write_table(pyarrow.table(x), "
        "'vectors.parquet')"}}};
  for (const Foreign& foreign : kForeign) {
    if (!path.starts_with(foreign.start)) continue;
    tree.leave_out(foreign.name,
                   fmt::format("it is pickled. If you trust the file, and with x as that object: "
                               "x = pickle.load(open(FILE, 'rb')); {}",
                               foreign.line),
                   true);
  }
}

/// NumPy makes these anew for each array, and they outweigh a short one.
void discard_used(std::initializer_list<Value> parts, Tree& tree) {
  for (const Value used : parts) {
    if (tree.size(used) > 0 || used.is(Kind::kObject)) tree.discard(used);
  }
}

/// pyarrow's array is made from its type, length, count of nulls, first entry and buffers. Those of
/// texts have a bit for each entry that is there, where each entry starts, and the letters.
std::optional<Value> arrow_texts(Value made_from, Tree& tree) {
  const std::string_view type = tree.at(arguments_of(tree.at(made_from, 0), tree), 0).view();
  if (type != "string" && type != "large_string") return std::nullopt;
  const auto buffer = [&](std::size_t i) { return tree.bytes(tree.at(tree.at(made_from, 4), i)); };
  const auto count = [&](std::size_t i) {
    const Value value = tree.at(made_from, i);
    if (value.is(Kind::kInteger) && std::in_range<RowId>(value.number)) return value.number;
    throw Error("it is damaged: an Arrow array has no proper length");
  };
  const Slice present = buffer(0);
  const Slice starts = buffer(1);
  const Slice letters = buffer(2);
  const std::size_t width = type == "string" ? 4 : 8;
  const auto number_at = [](const Slice& bytes, std::uint64_t place, std::size_t size) {
    std::uint64_t number = 0;
    bytes.read(place * size, {reinterpret_cast<char*>(&number), size});
    return number;
  };
  std::vector<Value> texts;
  for (std::uint64_t at = count(3), end = at + count(1); at < end; ++at) {
    const std::uint64_t start = number_at(starts, at, width);
    const Slice text = letters.part(start, number_at(starts, at + 1, width) - start);
    tree.spend(sizeof(Value) + text.size());
    tree.grow(2 * sizeof(Value));
    const bool is_null = present.size() > 0 && (number_at(present, at / 8, 1) >> at % 8 & 1) == 0;
    texts.push_back(is_null ? Value() : tree.add_text(text.text()));
  }
  return tree.add_items(Kind::kList, std::move(texts));
}

/// Python 2's OrderedDict is made from a list of pairs.
Value dictionary_from(Value start, Tree& tree) {
  if (start.is(Kind::kMap)) return start;
  std::vector<Value> pairs;
  for (std::size_t i = 0; i < tree.items(start).size() && start.is(Kind::kList); ++i) {
    for (const std::size_t side : {0, 1}) pairs.push_back(tree.at(tree.at(start, i), side));
  }
  return tree.add_items(Kind::kMap, std::move(pairs));
}

Value joined_path(Value parts, Tree& tree) {
  std::filesystem::path path;
  for (std::size_t i = 0; i < tree.items(parts).size(); ++i) path /= tree.text(tree.at(parts, i));
  return tree.add_text(path.string());
}

}  // namespace

std::string_view class_of(Value object, const Tree& tree) {
  return last_part(object_part(object, 0, tree).view());
}

Value arguments_of(Value object, const Tree& tree) {
  return object_part(object, 1, tree);
}

Value state_of(Value object, const Tree& tree) {
  return object_part(object, 2, tree);
}

std::vector<std::uint64_t> sizes_in(Value tuple, Tree& tree) {
  std::vector<std::uint64_t> sizes;
  for (const Value size : tree.items(tuple)) {
    if (!size.is(Kind::kInteger) || size.number < 0 || sizes.size() == 32) {
      throw Error("it is damaged: the shape of an array is no list of sizes");
    }
    sizes.push_back(size.number);
  }
  return sizes;
}

Value parse_npy_list(ByteReader& in, const NpyHeader& header, Tree& tree) {
  if (header.axes.size() != 1) return {};
  Slice rest = Slice::of_rest(in);
  tree.allow_for(rest.size());
  if (header.descr == "|O") return parse_pickle(rest, {tree});
  return typed_array(header.descr, header.axes, false, rest, tree);
}

Value inert_call(Value function, Value arguments, const PickleContext& context) {
  Tree& tree = context.tree;
  const std::string_view path = function.view();
  const std::string_view name = last_part(path);
  const auto argument = [&](std::size_t number) { return tree.at(arguments, number); };
  if (path.starts_with("numpy.") && name == "scalar") {
    return numpy_array(argument(0), {}, false, argument(1), tree);
  }
  if (path.starts_with("numpy.") && name == "_frombuffer") {
    const Value array =
        numpy_array(argument(1), sizes_in(argument(2), tree), argument(3).view() == "F",
                    argument(0), tree, sizes_in(argument(4), tree));
    discard_used({argument(2), arguments}, tree);
    return array;
  }
  if (path.starts_with("torch.")) {
    if (const auto made = torch_call(name, arguments, context)) return *made;
  }
  if (path == "pyarrow.lib._restore_array") {
    if (const auto texts = arrow_texts(argument(0), tree)) return *texts;
  }
  if (path == "pyarrow.lib.py_buffer") return argument(0);
  if (name == "bytearray" && argument(0).is(Kind::kBytes)) return argument(0);
  if (path == "_codecs.encode" || (name == "bytearray" && argument(1).view() == "latin-1")) {
    tree.spend(argument(0).view().size());
    tree.grow(argument(0).view().size());
    return tree.add_bytes(latin1_bytes(argument(0).view()));
  }
  if (const auto text = text_of_call(path, arguments, tree)) return tree.add_text(*text);
  note_foreign_object(path == "copyreg._reconstructor" ? argument(0).view() : path, tree);
  if (path == "collections.OrderedDict") return dictionary_from(argument(0), tree);
  if (path.starts_with("pathlib.")) return joined_path(arguments, tree);
  if (path.starts_with("joblib.") || name == "NumpyArrayWrapper") {
    throw Error(std::string("it is a joblib file, and cannot be read as it is. To use it: ") +
                kJoblibAdvice);
  }
  // Before protocol 2, and for compiled classes, a helper is called with the class first.
  const bool indirect = name == "_reconstructor" || name.starts_with("__pyx_unpickle");
  return tree.add_items(Kind::kObject, {indirect ? argument(0) : function, arguments, {}});
}

Value with_state(Value object, Value state, Tree& tree) {
  if (!object.is(Kind::kObject)) {
    return object.is(Kind::kMap) && tree.items(object).empty() && state.is_map() ? state : object;
  }
  const std::string_view name = class_of(object, tree);
  if (name == "_reconstruct" && tree.size(state) == 5) {
    const Value array = numpy_array(tree.at(state, 2), sizes_in(tree.at(state, 1), tree),
                                    tree.at(state, 3).number != 0, tree.at(state, 4), tree);
    const Value arguments = arguments_of(object, tree);
    discard_used({tree.at(arguments, 1), arguments, tree.at(state, 1), state, object}, tree);
    return array;
  }
  if (name == "DataFrame" || name == "Series") return data_frame(state, tree);
  if (name == "UUID") return object;
  // With slots, the attributes are the second of two.
  const Value attributes =
      tree.size(state) == 2 && tree.at(state, 0).is(Kind::kNone) ? tree.at(state, 1) : state;
  if (attributes.is(Kind::kMap)) {
    const Value of_pydantic = tree.field(attributes, "__dict__");
    return of_pydantic.is(Kind::kMap) ? of_pydantic : attributes;
  }
  return tree.add_items(Kind::kObject, {tree.items(object)[0], arguments_of(object, tree), state});
}

}  // namespace joinscope
