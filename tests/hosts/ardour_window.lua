-- Run by test_ardour_window.py. Makes a session with the instrument on a MIDI track.

AudioEngine:set_backend("None (Dummy)", "", "")
local session = assert(create_session(os.getenv("SESSION_FOLDER"), "noise", 48000))
-- Ardour 7 connects and deletes ports on another thread, which races with adding an instrument: the
-- two deadlock, or a port's name is still taken. So nothing is connected, and no port is dropped.
ARDOUR.config():set_output_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)
ARDOUR.config():set_input_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)
local midi = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
local track = session:new_midi_track(
  midi, midi, true, ARDOUR.PluginInfo(), nil, nil, 1, "Noise",
  ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
local processor = ARDOUR.LuaAPI.new_plugin(session, "Noisewright", ARDOUR.PluginType.VST3, "")
assert(track:add_processor_by_index(processor, 0, nil, true) == 0)
session:save_state("", false, false, false, false, false)
session, track, processor = nil, nil, nil
collectgarbage()
close_session()
