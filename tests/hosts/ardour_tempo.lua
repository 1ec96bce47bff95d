-- Run by test_ardour.py. Bounces a gate in sixteenths across a change of tempo.
-- It prints the sample at which Ardour has each sixteenth.

local folder = os.getenv("SESSION_FOLDER")
local SIXTEENTHS, TICKS_PER_SIXTEENTH = 128, 480
-- White, binary noise at 1/16, with no edges. Ardour takes a choice by its index.
local CHANGES = { Type = 0, Distribution = 4, ["Pulse Beats"] = 5, ["Pulse Edge"] = 0 }

local function at_sixteenth(count)
  return Temporal.timepos_t.from_ticks(count * TICKS_PER_SIXTEENTH)
end

AudioEngine:set_backend("None (Dummy)", "", "")
local session = assert(create_session(folder, "tempo", 48000))
local map = Temporal.TempoMap.write_copy()
map:set_tempo(Temporal.Tempo(128, 128, 4), at_sixteenth(0))
map:set_tempo(Temporal.Tempo(93, 93, 4), at_sixteenth(64))
Temporal.TempoMap.update(map)

local track = session:new_audio_track(
  2, 2, nil, 1, "gate", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
local processor = ARDOUR.LuaAPI.new_plugin(session, "Noisewright FX", ARDOUR.PluginType.VST3, "")
assert(track:add_processor_by_index(processor, 0, nil, true) == 0)
local plugin, index = processor:to_insert():plugin(0), 0
for port = 0, plugin:parameter_count() - 1 do
  if plugin:parameter_is_control(port) then
    local value = CHANGES[plugin:parameter_label(port)]
    assert(value == nil or ARDOUR.LuaAPI.set_processor_param(processor, index, value))
    index = index + 1
  end
end
sleep(1)

for count = 0, SIXTEENTHS - 1 do
  print("sixteenth|" .. at_sixteenth(count):samples())
end
track:bounce_range(0, at_sixteenth(SIXTEENTHS):samples(), ARDOUR.InterThreadInfo(), processor, true, "gate", false)
session:save_state("", false, false, false, false, false)
session = nil
collectgarbage()
close_session()
