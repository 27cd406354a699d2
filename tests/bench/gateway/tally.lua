-- A wrk script that ends with one line of JSON. Its arguments are the bodies that may come; it
-- counts the responses that equal each, and the others. With none, responses are not read.

local threads = {}

function setup(thread)
  table.insert(threads, thread)
end

function init(arguments)
  matches, others = {}, 0
  local index_of = {}
  for index, body in ipairs(arguments) do
    index_of[body], matches[index] = index, 0
  end
  if #arguments == 0 then return end
  response = function(status, _, body)
    local index = status == 200 and index_of[body]
    if index then matches[index] = matches[index] + 1 else others = others + 1 end
  end
end

function done(summary)
  local all_matches, all_others = {}, 0
  for _, thread in ipairs(threads) do
    for index, count in ipairs(thread:get("matches")) do
      all_matches[index] = (all_matches[index] or 0) + count
    end
    all_others = all_others + thread:get("others")
  end
  local errors = summary.errors
  print(string.format(
    '{"requests":%d,"seconds":%f,"lost":%d,"refused":%d,"matches":[%s],"others":%d}',
    summary.requests, summary.duration / 1e6,
    errors.connect + errors.read + errors.write + errors.timeout, errors.status,
    table.concat(all_matches, ","), all_others))
end
