"""Attention in PyTorch over utterances laid end to end, so that no work is spent on padding."""

from collections.abc import Sequence

import torch
from torch.nn import functional


def attend(layers: torch.nn.Module, states: torch.Tensor, lengths: Sequence[int], heads: int) -> torch.Tensor:
    """`layers` has the four projections, named as in transformers. No utterance hears another."""
    projected = (layer(states).unflatten(1, (heads, -1)) for layer in (layers.q_proj, layers.k_proj, layers.v_proj))
    attended = [
        # Only with a batch's dimension does PyTorch take its fast kernel.
        functional.scaled_dot_product_attention(*(part[None].transpose(1, 2) for part in parts)).transpose(1, 2)
        for parts in zip(*(each.split(list(lengths)) for each in projected), strict=True)
    ]
    return layers.out_proj(torch.cat(attended, dim=1).reshape(states.shape))
