"""The encoder's and the network's arithmetic in plain NumPy, which the core is held against."""

import math

import numpy as np
from scipy.special import ndtr, softmax

STEP, HOP, SILENCE, OVERLAP = 320, 160, 15, 100


def standardized(rows):
    return (rows - rows.mean(axis=1, keepdims=True)) / np.sqrt(rows.var(axis=1, keepdims=True) + 1e-5)


def log_mel(samples, bands, hertz=None):
    per_neper = 27 / np.log(6.4)
    mels = np.linspace(0, 15 + per_neper * np.log(8), bands + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp((mels - 15) / per_neper))
    low, peak, high = edges[:-2], edges[1:-1], edges[2:]
    at = (np.fft.rfftfreq(400, 1 / 16000) if hertz is None else hertz)[:, None]
    filters = np.minimum((at - low) / (peak - low), (high - at) / (high - peak)).clip(0) * 2 / (high - low)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(samples, 200, "reflect"), 400)[::HOP]
    spectrum = np.fft.rfft(frames[: len(samples) // HOP] * np.hanning(401)[:-1])
    levels = np.log10(np.maximum(np.abs(spectrum) ** 2 @ filters, 1e-10))
    return (np.maximum(levels, levels.max() - 8) + 4) / 4


def whisper_states(tensors, blocks, states):
    def linear(rows, name):
        weight = tensors[f"{name}.weight"]
        return rows @ weight.swapaxes(1, -1).reshape(len(weight), -1).T + tensors.get(f"{name}.bias", 0)

    def norm(rows, name):
        return standardized(rows) * tensors[f"{name}.weight"] + tensors[f"{name}.bias"]

    def gelu(rows):
        return rows * ndtr(rows)

    for stride in (1, 2):
        padded = np.pad(states, ((1, 1), (0, 0)))
        states = gelu(linear(np.hstack([padded[i : i + len(states) : stride] for i in range(3)]), f"conv{stride}"))
    states = states + tensors["embed_positions.weight"][: len(states)]
    for name in (f"layers.{number}" for number in range(blocks)):
        normed = norm(states, f"{name}.self_attn_layer_norm")
        heads = (np.hsplit(linear(normed, f"{name}.self_attn.{part}_proj"), states.shape[1] // 64) for part in "qkv")
        attended = [softmax(query @ key.T / 8, axis=1) @ value for query, key, value in zip(*heads, strict=True)]
        states = states + linear(np.hstack(attended), f"{name}.self_attn.out_proj")
        states = states + linear(gelu(linear(norm(states, f"{name}.final_layer_norm"), f"{name}.fc1")), f"{name}.fc2")
    return states


def whisper_frames(tensors, blocks, samples):
    width, bands, _ = tensors["conv1.weight"].shape
    frames = np.zeros((math.ceil(len(samples) / STEP), width))
    span = len(frames) - OVERLAP
    count = max(math.ceil(span / 650), 1)
    rise = (np.arange(OVERLAP)[:, None] + 0.5) / OVERLAP
    for number in range(count):
        first, end = span * number // count, span * (number + 1) // count + OVERLAP
        own, padded = samples[first * STEP + HOP : end * STEP + HOP], np.zeros((end - first + 2 * SILENCE) * STEP)
        if len(own):
            padded[SILENCE * STEP :][: len(own)] = (own - own.mean()) * 0.1 / max(own.std(), 1e-6)
        states = standardized(whisper_states(tensors, blocks, log_mel(padded, bands))[SILENCE:-SILENCE])
        if first > 0:
            states[:OVERLAP] *= rise
        if end < len(frames):
            states[-OVERLAP:] *= 1 - rise
        frames[first:end] += states
    return frames


def voicing_and_log_pitch(track):
    periodicity, hertz = track.astype(float).T
    return np.maximum(periodicity, 0) ** 6, np.log(hertz)


def pitch_features(track, speakers_mean):
    voicing, logs = voicing_and_log_pitch(track)

    def mean_nearby(values, window, prior):
        middle = slice(len(window) // 2, len(window) // 2 + len(values))
        return np.convolve(voicing * values, window)[middle] / (np.convolve(voicing, window)[middle] + prior)

    level = mean_nearby(np.clip(logs - speakers_mean, -0.6, 0.6), (1.0 + np.arange(-40, 41) ** 2) ** -2, 1e-6)
    padded = np.pad(level, 2, "edge")
    slope = (2 * (padded[4:] - padded[:-4]) + padded[3:-1] - padded[1:-3]) / 10
    local = mean_nearby(level, np.ones(151), 1)
    return np.column_stack([track[:, 0] - 0.6, level, level - local, level * np.sqrt(voicing), slope.clip(-0.05, 0.05)])


def loud_frames(energy):
    loud = energy >= energy.mean()
    for _ in range(2):
        loud = energy >= sum(energy[each].sum() / max(each.sum(), 1) for each in (loud, ~loud)) / 2
    return loud


def at_times(rows, count, step):
    return rows[np.minimum((np.arange(count) + 0.5) * step, len(rows) - 1).astype(int)]


def stream_sums(states, state_shift, track, loud):
    """For frames of 10 ms, as are the inputs below."""
    heard = at_times(states, len(loud) // 2, 0.02 / state_shift)[loud[: len(loud) // 2 * 2 : 2]]
    voicing, logs = voicing_and_log_pitch(track)
    return np.r_[voicing.sum(), voicing @ logs, len(heard), heard.sum(axis=0, dtype=float)]


def network_inputs(states, state_shift, track, features, sums, centre):
    count = math.ceil(len(features) / 2)
    heard = at_times(states, count, 0.02 / state_shift) - (sums[3:] + 150 * centre) / (sums[2] + 150)
    told = pitch_features(track, sums[1] / max(sums[0], 1e-9))
    return np.hstack([heard, *(at_times(each, 2 * count, 1).reshape(count, -1) for each in (features, told))])
