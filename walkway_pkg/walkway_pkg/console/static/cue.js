// The lab's clock as this device sees it, and the start cue: three low beeps and a high one.

const LOW_HZ = 440, HIGH_HZ = 880;
const probes = [];
let audio, sounding = [];

// The quickest recent round trip bounds the clock's offset best.
export function noteClock(labS, askedMs, answeredMs) {
  probes.push({ tripMs: answeredMs - askedMs, offsetS: labS - (askedMs + answeredMs) / 2000 });
  if (probes.length > 100) probes.shift();
}

export const labNow = () => performance.now() / 1000 + probes.reduce((a, b) => (b.tripMs < a.tripMs ? b : a)).offsetS;

// Browsers allow sound only from within a tap.
export function wakeSound() {
  audio ??= new AudioContext();
  return Promise.race([audio.resume(), new Promise((done) => setTimeout(done, 1500))]);
}

export function playCue(cueS) {
  silence();
  const highAt = audio.currentTime + cueS - labNow() - (audio.outputLatency || 0) - (audio.baseLatency || 0);
  for (const before of [3, 2, 1]) beep(LOW_HZ, highAt - before, 0.15);
  beep(HIGH_HZ, highAt, 0.5);
  return audio.state === "running" && highAt > audio.currentTime;
}

export function silence() {
  for (const tone of sounding.splice(0)) tone.disconnect();
}

function beep(frequency, at, lengthS) {
  if (at < audio.currentTime) return;
  const tone = new OscillatorNode(audio, { frequency }), volume = new GainNode(audio, { gain: 0.6 });
  volume.gain.setTargetAtTime(0, at + lengthS - 0.04, 0.01);
  tone.connect(volume).connect(audio.destination);
  tone.start(at);
  tone.stop(at + lengthS);
  sounding.push(tone);
}
