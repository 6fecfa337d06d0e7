/** The function, computed again only when an argument is not the very one that it last was. */
export function remembered(compute) {
  let last = null;
  return (...given) => {
    if (!last?.given.every((argument, k) => argument === given[k])) {
      last = { given, value: compute(...given) };
    }
    return last.value;
  };
}
