-- Run the operation, unless the records are of another version.

local VERSION = '1'

local version = call('HGET', SERVICE, 'version')
if not version then
  call('HSET', SERVICE, 'version', VERSION)
elseif version ~= VERSION then
  return redis.error_reply('VERSION ' .. version)
end
local reply = operations[ARGV[1]]()
return cjson.encode({reply = reply, messages = messages})
