"""WLED's effects by id, and what stands for each here.

The pairs are model-labelled, from the effects' names and descriptions.
"""

from __future__ import annotations

from dataclasses import dataclass

from .backup import V0_14, V16

# id | name in WLED | traits | effect here, after "~" if it only stands in | its fixed intensity
#
# Traits: with the palette Default it draws in the first colour (1), the first two (2) or all
# three (3); b, the second colour is its background; x, its first slider is not a speed;
# m, it needs a matrix; s, it follows sound.
_TABLE = """\
1|Blink|1b|Blink
2|Breathe|1b|Breathe
3|Wipe|1b|Wipe
4|Wipe Random||Color Wipe
5|Random Colors||Mosaic|100
6|Sweep|1b|Wipe
7|Dynamic||Mosaic
8|Colorloop||Color Loop
9|Rainbow||Rainbow
10|Scan|1b|Scanner
11|Scan Dual|1b|Juggle|25
12|Fade|1b|Breathe|100
13|Theater|1b|Theater
14|Theater Rainbow|b|Train
15|Running|1b|Waves|0
16|Saw|1b|Waves|100
17|Twinkle|1b|Twinkle
18|Dissolve|1b|Dissolve
19|Dissolve Rnd|b|Dissolve
20|Sparkle|1b|Sparkle
21|Sparkle Dark|1|Glitter
22|Sparkle+|1|Glitter
23|Strobe|1b|~Blink|10
24|Strobe Rainbow|b|~Blink|10
25|Strobe Mega|1b|~Storm
26|Blink Rainbow|b|~Blink
27|Android|1b|Inchworm
28|Chase|1b|Chase
29|Chase Random||Color Wipe
30|Chase Rainbow||Train
31|Chase Flash|1b|~Chase
32|Chase Flash Rnd||~Color Wipe
33|Rainbow Runner||Train
34|Colorful||Stripes
35|Traffic Light||~Stripes
36|Sweep Random||Color Wipe
37|Chase 2|1b|Chase
38|Aurora|3|Aurora
39|Stream||Stripes
40|Scanner|1b|Scanner
41|Lighthouse|1b|Comet
42|Fireworks|1x|Fireworks
43|Rain|1|Rain
44|Tetrix|1b|Stack
45|Fire Flicker|1|Candle
46|Gradient|2|Gradient
47|Loading|1b|Waves|100
48|Rolling Balls||~Juggle
49|Fairy||Fairy Lights
50|Two Dots|2|Juggle|25
51|Fairytwinkle|1|Fairy Lights
52|Running Dual|1b|Waves|0
53|Image||~Plasma
54|Chase 3|3|Stripes
55|Tri Wipe|3|Color Wipe
56|Tri Fade|3|Color Loop
57|Lightning|1b|Storm
58|ICU|1b|~Scanner
59|Multi Comet|1b|Train
60|Scanner Dual|1b|Juggle|25
61|Stream 2||Stripes
62|Oscillate|3|Juggle|25
63|Pride 2015||Color Waves
64|Juggle||Juggle
65|Palette||Rainbow
66|Fire 2012|x|Fire
67|Colorwaves|1|Color Waves
68|Bpm|1|~Color Waves
69|Fill Noise|1|Clouds
70|Noise 1|1|Clouds
71|Noise 2|1|Clouds
72|Noise 3|1|Clouds
73|Noise 4|1|Clouds
74|Colortwinkles||Confetti
75|Lake|1|Running Water
76|Meteor|1|Meteor
77|Copy Segment|x|~Color Waves
78|Railway|2|Theater|0
79|Ripple||Ripple
80|Twinklefox|b|Confetti
81|Twinklecat|b|Confetti
82|Halloween Eyes|1bx|~Twinkle|5
83|Solid Pattern|1bx|Spots
84|Solid Pattern Tri|3x|Spots|0
85|Spots|1bx|Spots
86|Spots Fade|1b|~Spots
87|Glitter||Glitter
88|Candle|1|Candle
89|Fireworks Starburst||Fireworks
90|Fireworks 1D||Fireworks
91|Bouncing Balls|1|Bouncing Balls
92|Sinelon|1b|Juggle|0
93|Sinelon Dual|1b|Juggle|25
94|Sinelon Rainbow||Juggle|0
95|Popcorn|1|Bouncing Balls
96|Drip|1|Drip
97|Plasma|1|Plasma
98|Percent|1bx|Progress
99|Ripple Rainbow||Ripple
100|Heartbeat|1b|Heartbeat
101|Pacifica||Running Water
102|Candle Multi|1|Candle
103|Solid Glitter|1x|Glitter
104|Sunrise|x|Sunrise
105|Phased|1|Interference
106|Twinkleup|1b|Confetti
107|Noise Pal||Clouds
108|Sine||Waves|0
109|Phased Noise|1|Interference
110|Flow||Flow
111|Chunchun|1b|Flock
112|Dancing Shadows||Spotlights
113|Washing Machine||Tumble
114|Rotozoomer|m|~Kaleidoscope
115|Blends||Blends
116|TV Simulator||TV
117|Dynamic Smooth||Mosaic
118|Spaceships|m|~Starfield
119|Crazy Bees|m|~Starfield
120|Ghost Rider|m|~Ribbon
121|Blobs|m|Metaballs
122|Scrolling Text|1bm|Scrolling Text
123|Drift Rose|m|Pinwheel
124|Distortion Waves|m|~Kaleidoscope
125|Soap|m|~Clouds
126|Octopus|m|Pinwheel
127|Waving Cell|m|~Kaleidoscope
128|Pixels|s|~Confetti
129|Pixelwave|s|~Ripple
130|Juggles|s|~Juggle
131|Matripix|s|~Train
132|Gravimeter|s|~Fire
133|Plasmoid|s|~Plasma
134|Puddles|s|~Ripple
135|Midnoise|s|~Clouds
136|Noisemeter|s|~Clouds
137|Freqwave|s|~Flow
138|Freqmatrix|s|~Color Waves
139|GEQ|ms|~Fire
140|Waterfall|s|~Rain
141|Freqpixels|s|~Confetti
143|Noisefire|s|~Fire
144|Puddlepeak|s|~Ripple
145|Noisemove|s|~Juggle
146|Noise2D|m|Clouds
147|Perlin Move|1b|Spotlights
148|Ripple Peak|s|~Ripple
149|Firenoise|mx|Fire
150|Squared Swirl|mx|~Kaleidoscope
151|PacMan||~Chase
152|DNA|m|Helix
153|Matrix|m|Digital Rain
154|Metaballs|m|Metaballs
155|Freqmap|s|~Confetti
156|Gravcenter|s|~Ripple
157|Gravcentric|s|~Ripple
158|Gravfreq|s|~Ripple
159|DJ Light|s|~Flow
160|Funky Plank|ms|~Digital Rain
161|Shimmer|1b|~Comet
162|Pulser|m|~Ribbon
163|Blurz|s|~Confetti
164|Drift|m|Pinwheel
165|Waverly|ms|~Aurora
166|Sun Radiation|m|~Fire
167|Colored Bursts|m|~Pinwheel
168|Julia|mx|~Kaleidoscope
172|Game Of Life|m|~Confetti
173|Tartan|mx|~Kaleidoscope
174|Polar Lights|m|Aurora
175|Swirl|ms|~Pinwheel
176|Lissajous|m|Ribbon
177|Frizzles|m|~Ribbon
178|Plasma Ball|m|~Plasma
179|Flow Stripe||Flow
180|Hiphotic|m|~Plasma
181|Sindots|m|~Ribbon
182|DNA Spiral|m|Helix
183|Black Hole|m|~Ribbon
184|Wavesins|1|Interference
185|Rocktaves|s|~Color Waves
186|Akemi|ms|~Plasma
187|PS Volcano|m|~Fire
188|PS Fire|m|Fire
189|PS Fireworks|m|Fireworks
190|PS Vortex|m|Pinwheel
191|PS Fuzzy Noise|m|~Clouds
192|PS Ballpit|m|~Bouncing Balls
193|PS Box|m|~Tumble
194|PS Attractor|m|~Starfield
195|PS Impact|m|~Fireworks
196|PS Waterfall|m|~Rain
197|PS Spray|ms|~Rain
198|PS GEQ 2D|ms|~Fire
199|PS GEQ Nova|ms|~Starfield
200|PS Ghost Rider|m|~Ribbon
201|PS Blobs|ms|~Metaballs
202|PS DripDrop||Drip
203|PS Pinball||Bouncing Balls
204|PS Dancing Shadows||Spotlights
205|PS Fireworks 1D||Fireworks
206|PS Sparkler||~Meteor
207|PS Hourglass||Stack
208|PS Spray 1D||~Rain
209|PS 1D Balance||~Tumble
210|PS Chase||Train
211|PS Starburst||Fireworks
212|PS GEQ 1D|s|~Confetti
213|PS Fire 1D||Fire
214|PS Sonic Stream|s|~Train
215|PS Sonic Boom|s|~Fireworks
216|PS Springy|s|~Waves
217|PS Galaxy|m|Pinwheel
218|Color Clouds||Clouds
219|Slow Transition|1x|~Still Gradient
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class Match:
    """One row of the table. `alike` is false for an effect that only stands in."""

    name: str
    traits: str
    effect: str
    alike: bool
    intensity: int | None = None

    @property
    def own_colors(self) -> int:
        """How many of the segment's colours it draws in, with the palette Default."""
        return next((int(trait) for trait in self.traits if trait.isdigit()), 0)


def _row(name: str, traits: str, effect: str, intensity: str | None = None) -> Match:
    return Match(
        name=name,
        traits=traits,
        effect=effect.removeprefix("~"),
        alike=not effect.startswith("~"),
        intensity=None if intensity is None else int(intensity),
    )


MATCHES = {
    int(number): _row(*fields)
    for number, *fields in (line.split("|") for line in _TABLE.splitlines())
}
# The ids that meant something else in the builds before the one given.
_FORMER = {
    48: (V0_14, _row("Police", "", "~Juggle", "25")),
    53: (V16, _row("Halloween", "", "Stripes")),
    77: (V16, _row("Meteor Smooth", "1", "Meteor")),
    114: (V0_14, _row("Candy Cane", "", "Stripes")),
}


def match_effect(number: int, build: int) -> Match:
    """Return what an effect's id meant in a build of WLED, and what stands for it here."""
    if number in _FORMER and build < _FORMER[number][0]:
        return _FORMER[number][1]
    return MATCHES.get(number) or _row(f"number {number}", "", "~Color Waves")
