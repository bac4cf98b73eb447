"""WLED's effects by id: the colours that each draws in, and what stands for it here.

The colours were measured, by running WLED 16's effects with a different pure colour in each of a
segment's colours and in its palette. The pairs are model-labelled, from the effects' pictures.

A row is: id | name in WLED | shape | background | traits | effect here | its fixed intensity.
An effect after "~" only stands in.

The shape and the background list their sources of colour, with spaces between:

    1, 2, 3        the segment's first, second or third colour
    3?             that colour, unless it is black
    3:ffffff       that colour or, if it is black, another
    ff0000,00ff00  these colours
    Party          one of WLED's palettes, with "_" for a space
    *...           the segment's palette, and with the palette Default what follows the star

With no shape, the effect has colours of its own. With no background, that is dark. The traits are:

    c  a lit third colour shows too, in a way that has no counterpart
    d  its background is a quarter as bright as the colour
    m  it needs a matrix
    r  it runs the other way from the effect here
    s  it follows sound, and shows nothing without it
    t  a lit third colour makes it draw in all three, on black
    x  its first slider is not a speed
"""

TABLE = """\
1|Blink|*1|2||Blink
2|Breathe|*1|2||Breathe
3|Wipe|*1|2||Wipe
4|Wipe Random|*Rainbow|||Color Wipe
5|Random Colors|*Rainbow|||Mosaic|100
6|Sweep|*1|2||Wipe
7|Dynamic|*Rainbow|||Mosaic|0
8|Colorloop|*Rainbow|||Color Loop
9|Rainbow|*Rainbow||r|Rainbow
10|Scan|*1|2||Scanner
11|Scan Dual|*1 *3?|2||Juggle|25
12|Fade|*1|2||Breathe|100
13|Theater|*1|2||Theater
14|Theater Rainbow|*Rainbow|2||Theater
15|Running|*1|2||Waves|0
16|Saw|*1|2||Waves|100
17|Twinkle|*1|2||Twinkle
18|Dissolve|*1|2||Dissolve
19|Dissolve Rnd|*Rainbow|2||Dissolve
20|Sparkle|1|*2||Sparkle
21|Sparkle Dark|2|*1||Sparkle
22|Sparkle+|2|*1||Sparkle
23|Strobe|*1|2||~Blink|0
24|Strobe Rainbow|*Rainbow|2||~Blink|0
25|Strobe Mega|1|*2||~Storm
26|Blink Rainbow|*Rainbow|2||~Blink
27|Android|1|*2||Inchworm
28|Chase|1 3?|*2||Chase
29|Chase Random|1 3?|*Rainbow||Chase
30|Chase Rainbow|1 2|*Rainbow||Chase
31|Chase Flash|2|*1||~Chase|0
32|Chase Flash Rnd|*Rainbow|||~Color Wipe
33|Rainbow Runner|*Rainbow|1||Train
34|Colorful|*ff0000,eebb00,00ee00,0077cc|||Stripes|0
35|Traffic Light|ff0000,eecc00,00ff00|*2||~Theater
36|Sweep Random|*Rainbow|||Color Wipe
37|Chase 2|*1|2||Chase|77
38|Aurora|*1? *2? *3?|||Aurora
39|Stream|*Rainbow|||Stripes
40|Scanner|*1|2||Scanner
41|Lighthouse|*1|2||Comet
42|Fireworks|*1|2|dx|Fireworks
43|Rain|*1|2||Rain
44|Tetrix|*1|2||Stack
45|Fire Flicker|*1|||Flicker
46|Gradient|*2 1|||Gradient
47|Loading|1|*2||Comet
48|Rolling Balls|*1|2|t|~Juggle
49|Fairy|*1|2||Fairy Lights
50|Two Dots|1 2?|3||Juggle|25
51|Fairytwinkle|*1|2||Fairy Lights
52|Running Dual|*1 *3?|2||Waves|0
53|Image|*Party|||~Plasma
54|Chase 3|1 *2 3|||Stripes
55|Tri Wipe|1 2 *3|||Color Wipe
56|Tri Fade|1 2 *3|||Color Loop
57|Lightning|*1|2||Storm
58|ICU|*1|2||~Scanner|0
59|Multi Comet|*1 3?|2||Comet
60|Scanner Dual|*1 3?|2||Juggle|25
61|Stream 2|Rainbow|||Stripes
62|Oscillate|1? 2? 3?|||Juggle|50
63|Pride 2015|Rainbow||r|Color Waves
64|Juggle|*Rainbow|||Juggle
65|Palette|*Rainbow|||Rainbow
66|Fire 2012|*Fire||x|Fire
67|Colorwaves|*1||r|Color Waves
68|Bpm|*1|||~Color Waves
69|Fill Noise|*1|||Clouds
70|Noise 1|*1|||Clouds
71|Noise 2|*1|||Clouds
72|Noise 3|*1|||Clouds
73|Noise 4|*1|||Clouds
74|Colortwinkles|*Party|||Confetti
75|Lake|*1|||Running Water
76|Meteor|*1||r|Meteor
77|Copy Segment|*Party||x|~Color Waves
78|Railway|*1|*2||Theater|0
79|Ripple|*Rainbow|2||Ripple
80|Twinklefox|*Party|2|d|Confetti
81|Twinklecat|*Party|2|d|Confetti
82|Halloween Eyes|*1|2|x|~Twinkle|5
83|Solid Pattern|*1|2|x|Spots
84|Solid Pattern Tri|1 2 3||x|Spots|0
85|Spots|*1|2|x|Spots
86|Spots Fade|*1|2||~Spots
87|Glitter|*Rainbow||c|Glitter
88|Candle|*1 2?|||Candle
89|Fireworks Starburst|*Rainbow|2||Fireworks
90|Fireworks 1D|*1|2||Fireworks
91|Bouncing Balls|*1|2|t|Bouncing Balls
92|Sinelon|*1|2||Juggle|0
93|Sinelon Dual|*1 3?|2||Juggle|25
94|Sinelon Rainbow|*Rainbow|2||Juggle|0
95|Popcorn|*1|2|t|Bouncing Balls
96|Drip|1|2||Drip
97|Plasma|*1|||Plasma
98|Percent|*1|2|x|Progress
99|Ripple Rainbow|*Rainbow|||Ripple
100|Heartbeat|*1|2||Heartbeat
101|Pacifica|*Ocean|||Running Water
102|Candle Multi|*1|2||Flicker
103|Solid Glitter|3:ffffff|1|x|Sparkle|10
104|Sunrise|||x|Sunrise
105|Phased|*1|2||Interference
106|Twinkleup|*1|2||Twinkle|100
107|Noise Pal|*Party|||Clouds
108|Sine|*1|2|r|Waves|0
109|Phased Noise|*1|2||Interference
110|Flow|*Party|||Flow
111|Chunchun|*1|2||Flock
112|Dancing Shadows|*Party|||Spotlights
113|Washing Machine|*Party|||Tumble
114|Rotozoomer|*Temperature||m|~Kaleidoscope
115|Blends|*Party|||Blends
116|TV Simulator||||TV
117|Dynamic Smooth|*Rainbow|||Mosaic|0
118|Spaceships|*Party||mx|Contrails|90
119|Crazy Bees|*Rainbow||m|Bees|30
120|Ghost Rider|*Party||m|Rocket|50
121|Blobs|*1||m|Metaballs
122|Scrolling Text|*1:Party|2|m|Text
123|Drift Rose|*Rainbow||m|Pinwheel
124|Distortion Waves|*Rainbow||m|Color Rings
125|Soap|*Rainbow||m|Soap Film|50
126|Octopus|*Party||m|Pinwheel
127|Waving Cell|*Party||m|Cells|40
128|Pixels|*1|2|sx|~Beat Confetti|50
129|Pixelwave|*1|2|s|~Sound Stream|50
130|Juggles|*1|2|sx|~Beat Confetti|50
131|Matripix|*1|2|s|Sound Stream|50
132|Gravimeter|*1|2|sx|Level Meter|50
133|Plasmoid|*1|2|sx|Sound Plasma|50
134|Puddles|*1|2|sx|Beat Confetti|50
135|Midnoise|*1|2|sx|~Level Meter|50
136|Noisemeter|*1|2|sx|Level Meter|50
137|Freqwave|Rainbow||s|Sound Stream|50
138|Freqmatrix|Rainbow||s|Sound Stream|50
139|GEQ|*1||cmsx|Spectrum|50
140|Waterfall|*1|2|s|Sound Stream|50
141|Freqpixels|*1|2|sx|~Beat Confetti|50
143|Noisefire|Fire||s|Sound Fire|50
144|Puddlepeak|*1|2|sx|Beat Confetti|50
145|Noisemove|*1 2?||sx|~Spectrum|50
146|Noise2D|*Party||m|Clouds
147|Perlin Move|*1|2||Spotlights
148|Ripple Peak|*1|2|sx|Beat Ripples|50
149|Firenoise|Fire||mx|Fire
150|Squared Swirl|*Party||mx|Scribbles|0
151|PacMan|ffff00,ff0000,ff00ff,00ffff|||~Train
152|DNA|*Party||m|Helix
153|Matrix|1b8227,40ff50||m|Digital Rain
154|Metaballs|*1||m|Metaballs
155|Freqmap|*1|2|sx|~Spectrum|50
156|Gravcenter|*1|2|sx|Level Meter|50
157|Gravcentric|*1|2|sx|Level Meter|50
158|Gravfreq|*1|2|sx|Level Meter|50
159|DJ Light|Rainbow||s|~Beat Ripples|50
160|Funky Plank|Rainbow||ms|Sound Stream|50
161|Shimmer|*1|2||~Comet
162|Pulser|*Party||m|Oscilloscope|50
163|Blurz|*1|2|dsx|~Beat Confetti|50
164|Drift|*Party||m|Pinwheel|100
165|Waverly|*Party||msx|~Sound Plasma|50
166|Sun Radiation|Fire||mx|Fireball
167|Colored Bursts|*Party||m|Laser Fan|90
168|Julia|*1||mx|Fractal|85
172|Game Of Life|*1|2|m|Life|50
173|Tartan|*Party||mx|Tartan|90
174|Polar Lights|*009000,60e000||m|Aurora
175|Swirl|*Party||ms|~Sound Plasma|50
176|Lissajous|*1||m|Ribbon
177|Frizzles|*Party||m|Scribbles|100
178|Plasma Ball|*Party||m|Electric Arcs|50
179|Flow Stripe|*Rainbow|||Flow
180|Hiphotic|*1||mx|Cells|10
181|Sindots|*Party||m|Beads|75
182|DNA Spiral|*Party||m|Helix
183|Black Hole|*Rainbow||mx|Orbits|100
184|Wavesins|*1|||Interference
185|Rocktaves|*1 2?||sx|~Spectrum|50
186|Akemi|*Party||msx|~Spectrum|50
187|PS Volcano|*Fire||m|~Fire
188|PS Fire|*Fire||m|Fire
189|PS Fireworks|*Rainbow||m|Fireworks
190|PS Vortex|*Departure||m|Pinwheel
191|PS Fuzzy Noise|*Semi_Blue||m|~Clouds
192|PS Ballpit|*Rainbow||m|~Bouncing Balls
193|PS Box|*C9_New||m|~Tumble
194|PS Attractor|*Ocean||m|~Orbits
195|PS Impact|*Party||m|~Fireworks
196|PS Waterfall|*Ocean||m|~Rain
197|PS Spray|*Party||m|~Rain
198|PS GEQ 2D|*Party||msx|Spectrum|50
199|PS GEQ Nova|*Sunset||ms|~Beat Ripples|50
200|PS Ghost Rider|*Random_Cycle||m|Rocket|50
201|PS Blobs|*Party||m|~Metaballs
202|PS DripDrop|*Party|2||Drip
203|PS Pinball|*Party|2||Bouncing Balls
204|PS Dancing Shadows|*Party|2||Spotlights
205|PS Fireworks 1D|*Party|2||Fireworks
206|PS Sparkler|*Party|2||~Meteor
207|PS Hourglass|*Tertiary|2||Stack
208|PS Spray 1D|*Party|2|r|~Rain
209|PS 1D Balance|*Analogous|2||~Tumble
210|PS Chase|*Rainbow|2||Train
211|PS Starburst|*C9_2|2||Fireworks
212|PS GEQ 1D|*Party|2|sx|Spectrum|50
213|PS Fire 1D|*Fire|2||Fire
214|PS Sonic Stream|*Party|2|s|~Sound Stream|50
215|PS Sonic Boom|*Party|2|s|Beat Ripples|50
216|PS Springy|*Temperature|2||~Waves
217|PS Galaxy|*Fairy_Reaf||m|Pinwheel
218|Color Clouds|*Rainbow|||Clouds
219|Slow Transition|*1||x|~Still Gradient
"""

FORMER = """\
38|Red & Blue|ff0000,0000ff|||Stripes
44|Merry Christmas|ff0000,00ff00|||Stripes
48|Police|ff0000,0000ff|2||~Juggle|25
49|Police All|ff0000,0000ff|||~Stripes|100
51|Two Areas|1 2:ffffff|||~Stripes|100
52|Circus|ff0000,ffffff,000000|||Stripes
53|Halloween|400080,ff3000|||Stripes
77|Meteor Smooth|*1||r|Meteor
114|Candy Cane|ff0000,ffffff|||Stripes
"""
"""What some ids meant in earlier versions."""
