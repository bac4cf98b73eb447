import pytest

from firmware_bridge.core.errors import InputError
from firmware_bridge.core.hardware.counting import PixelCount


@pytest.mark.parametrize("reach", [1, 9, 20, 21, 209, 210, 450, 999, 2400])
def test_every_length_is_found_with_few_spots_and_questions(reach):
    for real in range(reach + 3):
        count, asked = PixelCount.up_to(reach), 0
        while not count.done:
            assert 1 <= len(count.spots) <= 20
            assert count.spots[-1] < reach
            count, asked = count.after(sum(spot < real for spot in count.spots)), asked + 1
        assert count.found == min(real, reach)
        assert list(count.spots) == [count.found - 1] * bool(real)
        assert asked <= len(str(reach))


@pytest.mark.parametrize("seen", [-1, 5, 1.5, "some"])
def test_more_spots_than_were_lit_is_refused(seen):
    with pytest.raises(InputError):
        PixelCount.up_to(450).after(seen)
