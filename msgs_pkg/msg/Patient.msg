# Who is analysed. Ids differ between live and offline fusion, so the place and time say it too.
std_msgs/Header header
uint32 id  # 0 is everyone.
float64[3] position_m
